"""The law over many generated trees: as a test, and as a teacher's marks."""

import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from hypothesis.strategies import SearchStrategy

from stagewise.framework import Node, Pass, Pipeline, SchemaError
from stagewise.testing.laws import Same, is_built_in, law_of
from stagewise.tools.checking import growth
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.verdict import Verdict
from stagewise.tools.driver.checks import Checker
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.pipelines import as_pipeline
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.fuzzing.campaign import HARDLY
from stagewise.tools.fuzzing.examples import marked
from stagewise.tools.fuzzing.marks import Mark, judge, mark_of
from stagewise.tools.fuzzing.plan import Plan
from stagewise.tools.fuzzing.sampling import sample
from stagewise.tools.fuzzing.search import Search
from stagewise.tools.interpreting import PATIENCE, STEPS


def preserves_meaning(
    passes: Pipeline | Pass,
    examples: SearchStrategy[Any] | None = None,
    *inputs: Any,
    same: Same = operator.eq,
    count: int = 100,
) -> Callable[[], None]:
    """A test for pytest: `test_my_pass = preserves_meaning(my_pass)`.

    It checks `count` of the `examples`, or else runs the search of `fuzz` until at least so many
    programs have changed. They are the same on each run, and it fails with a shrunk one. It fails
    too if none could be compared, and warns of a pass that it saw seldom or never at work.

    `same` is for stages of your own. The built-in ones are judged by their compiler's law.
    """

    def test() -> None:
        __tracebackhide__ = True
        tested = [each.name for each in as_pipeline(passes)]
        mark = _judge(
            as_pipeline(passes), tested, examples, inputs, same, count, warn=warnings.warn
        )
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
    warn: Callable[[str], object] = lambda reason: None,
) -> Mark:
    if is_built_in(passes[0].source.entry):
        if same is not operator.eq:
            problem = "`same` is ignored: the built-in stages are judged by their compiler's law"
            warnings.warn(problem, stacklevel=3)
        recipe, checker = _for_the_compiler(passes, inputs)
    else:
        recipe = Recipe(_Bare(passes, replace(law_of(passes, tuple(inputs), same), listens=True)))
        checker = Checker(recipe.compiler, passes, "", growth.STEPS, PATIENCE)
    whole = checker.passes  # with earlier passes in front, `fold` may have become `fold#2`
    places = zip(passes, [*whole][-len(passes) :], strict=True)
    aimed = [placed.name for each, placed in places if each.name in tested]
    if examples is None:
        search, few = Search(Plan(recipe, aimed), whole), min(HARDLY, count // 2)
        is_cheap = not any(each.grower for each in search.generators)
        return judge(marked(search, count * (2 if is_cheap else 1)), aimed, reference, few, warn)
    marks = ((tree, mark_of(checker, tree)) for tree in sample(examples, count))
    return judge(marks, aimed, reference, warn=warn)


class _Bare(Description):
    """Passes with no compiler around them. Every program is judged by the one law."""

    def __init__(self, passes: Pipeline, law: Law) -> None:
        super().__init__("trees", passes)
        self._law = law

    def inputs(self, stdin: str) -> tuple[Any, ...]:
        return self._law.inputs

    def law(self, tree: Node, passes: Pipeline, stdin: str) -> Law:
        return self._law


def _for_the_compiler(passes: Pipeline, inputs: Sequence[Any]) -> tuple[Recipe, Checker]:
    from stagewise.compiler.checking import from_surface
    from stagewise.compiler.description import INPUT, built_in
    from stagewise.compiler.law import has_short_words

    if (branch := built_in.for_root(passes[0].source.entry)).is_branch:
        return Recipe(branch), Checker(branch, passes, "".join(inputs[:1]), STEPS, PATIENCE)
    whole, stdin, compiler = from_surface(passes), inputs[0] if inputs else INPUT, copy(built_in)
    compiler.generate_input = lambda random: stdin
    recipe = Recipe(compiler).choosing(target="csc488" if has_short_words(whole) else "vm")
    return recipe, Checker(compiler, whole, stdin, STEPS, PATIENCE)
