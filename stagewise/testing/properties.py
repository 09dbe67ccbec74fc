"""The law over many generated trees: as a test, and as a teacher's marks."""

import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hypothesis.strategies import SearchStrategy

from stagewise import Node, Pass, Pipeline, SchemaError
from stagewise.testing.laws import Same, shrink
from stagewise.testing.sampling import sample
from stagewise.testing.strategies import programs
from stagewise.tools.checking.law import as_pipeline
from stagewise.tools.checking.patience import PATIENCE
from stagewise.tools.checking.trees import trees
from stagewise.tools.checking.trial import Raised
from stagewise.tools.checking.verdict import Verdict
from stagewise.tracebacks import users_frames

STEPS = 10_000  # a generated tree that takes more is likely never to end


class Mark(NamedTuple):
    """`example` is the shrunk program, as text, if the verdict is `wrong`."""

    verdict: Verdict
    example: str = ""

    def __str__(self) -> str:
        return f"{self.verdict}\n\n{self.example}".rstrip()


def preserves_meaning(
    passes: Pipeline | Pass,
    examples: SearchStrategy[Any] | None = None,
    *inputs: Any,
    same: Same = operator.eq,
    count: int = 100,
) -> Callable[[], None]:
    """A test for pytest: `test_my_pass = preserves_meaning(my_pass)`.

    It checks `count` examples, the same ones on each run, and fails with a shrunk one. They are
    `programs()` for passes of the compiler's stages, and `trees()` for any other. It fails too
    if no example could be compared, and warns of a pass that it never saw at work.
    """

    def test() -> None:
        __tracebackhide__ = True
        tested = [each.name for each in as_pipeline(passes)]
        mark = _judge(as_pipeline(passes), tested, examples, inputs, same, count)
        if not mark.verdict.ok:
            raise AssertionError(str(mark))
        if set(mark.verdict.cleared) != set(tested):
            warnings.warn(mark.verdict.reason, stacklevel=1)

    return test


def grade(
    reference: Pipeline,
    submitted: Iterable[Pass],
    examples: SearchStrategy[Any] | None = None,
    *inputs: Any,
    same: Same = operator.eq,
    count: int = 300,
) -> dict[str, Mark]:
    """Check each submitted pass alone, in place of the reference pass of the same name."""
    marks = {}
    for each in submitted:
        try:
            passes = reference.replace(each.name, each)
        except SchemaError as error:
            marks[each.name] = Mark(Verdict("wrong", each.name, str(error)))
        else:
            marks[each.name] = _judge(passes, [each.name], examples, inputs, same, count, reference)
    return marks


def _judge(
    passes: Pipeline,
    tested: Sequence[str],
    examples: SearchStrategy[Any] | None,
    inputs: Sequence[Any],
    same: Same,
    count: int,
    reference: Pipeline | None = None,
) -> Mark:
    source = passes[0].source

    def mark_generic(tree: Node) -> Mark:
        smallest, verdict = shrink(tree, passes, *inputs, same=same, steps=STEPS, patience=PATIENCE)
        return Mark(verdict, source.unparse(smallest) if verdict.status == "wrong" else "")

    mark: Callable[[Any], Mark] = mark_generic
    if source.entry.__module__.startswith("stagewise.languages."):
        mark, small = _for_the_compiler(passes, inputs)
        examples = programs(small=small) if examples is None else examples
    verdicts = []
    for tree in sample(trees(source) if examples is None else examples, count):
        verdict, example = mark(tree)
        accused = [name for name in verdict.suspects if name in tested]
        if verdict.status == "wrong":
            return Mark(replace(verdict, blamed=next(iter(accused), verdict.blamed)), example)
        if accused and reference and _accepts(reference, tree):  # it rejected the example
            return Mark(replace(verdict, status="wrong", blamed=accused[0]), source.unparse(tree))
        verdicts.append(verdict)
    return Mark(_overall(verdicts, tested))


def _accepts(passes: Pipeline, tree: Node) -> bool:
    try:
        passes(tree)
    except Exception:
        return False
    return True


def _overall(verdicts: Sequence[Verdict], tested: Sequence[str]) -> Verdict:
    """What examples, of which none was wrong, show about the passes under test."""
    decided = [each for each in verdicts if each.ok]
    changed = tuple(name for name in tested if any(name in each.changed for each in verdicts))
    cleared = tuple(name for name in tested if any(name in each.cleared for each in decided))
    if not decided:
        return verdicts[-1]
    if all(isinstance(each.expected, Raised) for each in decided):
        failure = decided[-1].expected
        reason = f"the interpreter gave no example a result; on the last it {failure}"
        return Verdict("undecided", reason=f"{reason}\n{users_frames(failure.error)}".rstrip())
    if changed and not cleared:
        last = next(each for each in reversed(verdicts) if changed[0] in each.changed)
        reason = f"no example that {changed[0]} changed could be compared. The last: {last.reason}"
        return Verdict("undecided", reason=reason, changed=changed)
    reason = f"{len(decided)} of {len(verdicts)} examples were decided, and agree"
    for name in tested:
        if name not in cleared:
            how = "could not be checked" if name in changed else "changed none of them"
            reason += f"; {name} {how}"
    return Verdict("ok", reason=reason, changed=changed, cleared=cleared)


def _for_the_compiler(passes: Pipeline, inputs: Sequence[Any]) -> tuple[Callable[..., Mark], bool]:
    """How to mark a program, and whether it must be small."""
    from stagewise.compiler import checking
    from stagewise.testing.writers import INPUT

    whole = checking.from_surface(passes)

    def mark(program: Node) -> Mark:
        stdin = inputs[0] if inputs else INPUT
        smallest, verdict = checking.shrink(program, whole, stdin, patience=PATIENCE)
        return Mark(verdict, checking.as_text(smallest)[1] if verdict.status == "wrong" else "")

    return mark, checking.has_short_words(whole)
