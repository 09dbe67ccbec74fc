"""The law over many generated trees: as a test, and as a teacher's marks."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.strategies import SearchStrategy

from stagewise import Node, Pass, Pipeline, SchemaError
from stagewise.checking.law import as_pipeline
from stagewise.checking.patience import PATIENCE
from stagewise.checking.trees import trees
from stagewise.checking.verdict import Verdict
from stagewise.testing.laws import Same, shrink
from stagewise.testing.strategies import programs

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
    `programs()` for passes of the compiler's stages, and `trees()` for any other.
    """

    def test() -> None:
        __tracebackhide__ = True
        mark = _judge(as_pipeline(passes), examples, inputs, same, count)
        if not mark.verdict.ok:
            raise AssertionError(str(mark))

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
            marks[each.name] = _judge(passes, examples, inputs, same, count)
    return marks


def _judge(
    passes: Pipeline,
    examples: SearchStrategy[Any] | None,
    inputs: Sequence[Any],
    same: Same,
    count: int,
) -> Mark:
    source = passes[0].source

    def mark_generic(tree: Node) -> Mark:
        smallest, verdict = shrink(tree, passes, *inputs, same=same, steps=STEPS, patience=PATIENCE)
        return Mark(verdict, source.unparse(smallest) if verdict.status == "wrong" else "")

    mark: Callable[[Any], Mark] = mark_generic
    if source.entry.__module__.startswith("stagewise.languages."):
        mark, small = _for_the_compiler(passes, inputs)
        examples = programs(small=small) if examples is None else examples
    marks: list[Mark] = []

    @settings(
        max_examples=count,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(trees(source) if examples is None else examples)
    def examine(tree: Node) -> None:
        if not marks or marks[-1].verdict.status != "wrong":
            marks.append(mark(tree))

    examine()
    passed = sum(each.verdict.ok for each in marks)
    if marks[-1].verdict.status == "wrong" or not passed:
        return marks[-1]
    return Mark(Verdict("ok", reason=f"{passed} of {len(marks)} examples were decided, and agree"))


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
