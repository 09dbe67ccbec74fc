"""`Compiler`: one description, and every tool."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any, NoReturn

from stagewise.files import StrPath
from stagewise.framework import FrozenMap, Meter, Node, Pass, Pipeline, SchemaError
from stagewise.framework.stages.language import Interpreter
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.pipelines import as_pipeline
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.interpreting import STEPS, result_of

# Each tool is imported at its first use, so that a plain compile starts quickly.
if TYPE_CHECKING:
    from stagewise.tools.checking.verdict import Verdict
    from stagewise.tools.driver.checks import Checker
    from stagewise.tools.fuzzing.marks import Mark


class Compiler(Description):
    """A compiler, described once. `main` is its command, and the other methods are its tools.

    `pipeline` is a Pipeline. With `levels` or further `choices` it is a function that takes
    `target`, `level` and each choice by keyword, as far as the compiler has them. `read`,
    `suffixes`, `show` and `generate` are those of its one `Frontend`; `languages` gives several.
    `read` defaults to the first stage's `parse`.

    `read_input` makes the interpreters' further arguments from a program's input, which is text,
    and `generate_input(random)` gives such text for the fuzzer. `show_result` is how `run` prints a
    result, and `same` tells whether two agree. Each of `metrics` is a function of the compiled code
    and its result, and a column of a study.

    Where a tool takes `passes`, they default to `pipeline()`.
    """

    def main(self, argv: Sequence[str] | None = None) -> NoReturn:
        """Run the command, and exit with its code."""
        from stagewise.tools.command import main

        script = sys.modules["__main__"]
        if argv is None and (path := getattr(script, "__file__", None)):
            # A plugin that imports the script by its name must get these classes, and no copies.
            sys.modules.setdefault(os.path.splitext(os.path.basename(path))[0], script)
        sys.exit(main(self, argv))

    def compile(self, tree: Node, **choices: Any) -> Any:
        return self.for_root(type(tree)).pipeline(**choices)(tree)

    def interpret(self, tree: Node, *, stdin: str = "", steps: int | None = None) -> Any:
        """What the first stage's interpreter gives. Its meter allows `steps` steps."""
        return self._result(self.for_root(type(tree)).first_stage().interpreter, tree, stdin, steps)

    def execute(
        self, code: Node, *, stdin: str = "", steps: int | None = None, **choices: Any
    ) -> Any:
        """What the output of `compile` gives, when it is run as the command `run` would."""
        last, asked = self.pipeline(**choices)[-1].target, Recipe(self).choosing(**choices).target
        last.validate(code)
        return self._result(self.target(asked).execute or last.interpreter, code, stdin, steps)

    def check(
        self,
        tree: Node,
        passes: Pipeline | Pass | None = None,
        *,
        stdin: str = "",
        steps: int = STEPS,
        patience: float | None = None,
    ) -> "Verdict":
        """Run the program after every pass, and blame the first that changes its meaning."""
        return self._checker(tree, passes, stdin, steps, patience).check(tree)

    def shrink(
        self,
        tree: Node,
        passes: Pipeline | Pass | None = None,
        *,
        stdin: str = "",
        language: str | None = None,
        steps: int = STEPS,
        patience: float | None = None,
    ) -> tuple[Any, "Verdict"]:
        """The smallest program found for which `check` blames the same pass, and its verdict."""
        return self._checker(tree, passes, stdin, steps, patience).shrink(tree, language)

    def fuzz(
        self,
        passes: Pipeline | Pass | None = None,
        *,
        seed: int = 0,
        programs: int | None = None,
        seconds: float | None = None,
        jobs: int = 1,
        aim: Sequence[str] = (),
        corpus: StrPath | None = None,
        **choices: Any,
    ) -> "Mark":
        """Check generated programs. The result has a `verdict`, and if wrong a shrunk `example`."""
        from stagewise.tools.command.corpus import read_corpus
        from stagewise.tools.fuzzing.campaign import Campaign
        from stagewise.tools.fuzzing.plan import Plan, under_test
        from stagewise.tools.fuzzing.results import results
        from stagewise.tools.fuzzing.search import Search

        if jobs < 1 or (programs is not None and programs < 1):
            raise ValueError("`jobs` and `programs` are at least 1")
        recipe = Recipe(self).choosing(**choices)
        own = self if passes is None else self.for_root(as_pipeline(passes)[0].source.entry)
        recipe = recipe.speaking(
            next(iter(own.languages)) if own.is_branch else recipe.implied_language
        )
        chain = recipe.build() if passes is None else as_pipeline(passes)
        if not (len(chain) and recipe.compiler.first_stage() <= chain[0].source):
            raise SchemaError(f"fuzz needs passes that start from {self.first_stage().name}")
        aimed = under_test(recipe, chain, [aim] if isinstance(aim, str) else aim)
        seeds = read_corpus(recipe, [corpus] if corpus else [], chain)
        search = Search(Plan(recipe, aimed, seed, corpus=seeds), chain)
        with closing(results(search, programs, jobs, rebuilt=False)) as found:
            (campaign := Campaign(search, found)).run(seconds, programs)
            return campaign.mark()

    def explore(
        self, tree: Node, passes: Pipeline | Pass | None = None, *, source: str = ""
    ) -> str:
        """The HTML of a page on `tree` after each pass. Its spans refer to the text `source`."""
        from stagewise.tools.explore.page import page_on

        own = self.for_root(type(tree))
        chain, asked = self._passes(tree, passes), Recipe(own).target if passes is None else None
        formats = own.target(own.target_for(chain[-1].target, asked)).formats
        return page_on(tree, chain, source, self.name, formats).with_warning()

    def experiment(
        self,
        programs: StrPath | Iterable[StrPath],
        out: StrPath,
        pipelines: Mapping[str, Pipeline | Pass] = FrozenMap(),
        **keys: Any,
    ) -> list[dict[str, Any]]:
        """Conduct a study of files and folders, write its report in `out`, and give its rows.

        `keys` are those of a study file. `pipelines` are further configurations to compare.
        """
        import warnings

        from stagewise.tools.experiment.conducting import conduct
        from stagewise.tools.experiment.planning.keys import study_from

        paths = [programs] if isinstance(programs, str | os.PathLike) else programs
        keys |= {"programs": [os.fspath(each) for each in paths], "out": os.fspath(out)}
        given = {name: as_pipeline(each) for name, each in pipelines.items()}
        findings, failures = conduct(study_from(self, keys), given=given)
        for failure in failures:
            warnings.warn(failure.removeprefix("warning: "), stacklevel=2)
        return findings.rows

    def _passes(self, tree: Node, given: Pipeline | Pass | None) -> Pipeline:
        return self.for_root(type(tree)).pipeline() if given is None else as_pipeline(given)

    def _checker(
        self,
        tree: Node,
        passes: Pipeline | Pass | None,
        stdin: str,
        steps: int,
        patience: float | None,
    ) -> "Checker":
        from stagewise.tools.driver.checks import Checker

        return Checker(
            self.for_root(type(tree)), self._passes(tree, passes), stdin, steps, patience
        )

    def _result(self, run: Interpreter | None, tree: Node, stdin: str, steps: int | None) -> Any:
        if run is None:
            raise SchemaError("the stage has no interpreter")
        return result_of(run, tree, self.for_root(type(tree)).inputs(stdin), Meter(steps))
