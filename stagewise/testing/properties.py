"""The law over many generated trees: as a test, and as a teacher's marks."""

import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from hypothesis.strategies import SearchStrategy

from stagewise.framework import Node, Pass, Pipeline, SchemaError
from stagewise.testing.laws import Same, is_built_in, shrink
from stagewise.testing.strategies import programs
from stagewise.tools.checking.patience import PATIENCE
from stagewise.tools.checking.trees import trees
from stagewise.tools.checking.verdict import Verdict
from stagewise.tools.driver.checks import Checker
from stagewise.tools.driver.pipelines import as_pipeline
from stagewise.tools.fuzzing.cases import TREE_STEPS
from stagewise.tools.fuzzing.marks import Mark, judge
from stagewise.tools.fuzzing.sampling import sample
from stagewise.tools.interpreting import STEPS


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
        smallest, verdict = shrink(
            tree, passes, *inputs, same=same, steps=TREE_STEPS, patience=PATIENCE
        )
        return Mark(verdict, source.unparse(smallest) if verdict.status == "wrong" else "")

    mark: Callable[[Any], Mark] = mark_generic
    if is_built_in(source.entry):
        mark, small = _for_the_compiler(passes, inputs)
        examples = programs(small=small) if examples is None else examples
    drawn = sample(trees(source) if examples is None else examples, count)
    return judge(drawn, mark, tested, reference)


def _for_the_compiler(passes: Pipeline, inputs: Sequence[Any]) -> tuple[Callable[..., Mark], bool]:
    """How to mark a program, and whether it must be small."""
    from stagewise.compiler.checking import from_surface
    from stagewise.compiler.description import INPUT, built_in
    from stagewise.compiler.law import has_short_words

    whole = from_surface(passes)
    checker = Checker(built_in, whole, inputs[0] if inputs else INPUT, STEPS, PATIENCE)

    def mark(program: Node) -> Mark:
        smallest, verdict = checker.shrink(program)
        if verdict.status != "wrong":
            return Mark(verdict)
        return Mark(verdict, checker.text_of(smallest, checker.language_for(smallest)))

    return mark, has_short_words(whole)
