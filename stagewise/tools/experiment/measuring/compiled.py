"""A program of a `Compiler`, as a subject."""

import dataclasses
import io
import operator
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from stagewise.files import StrPath
from stagewise.framework import Meter, Node, Pipeline, SchemaError
from stagewise.framework.stages.language import Interpreter
from stagewise.text import CHARACTERS, Text, joined
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.trial import Trial
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import STUDY_STEPS, Target
from stagewise.tools.driver.programs import (
    how_programs_are_named,
    input_beside,
    language_of,
    plugin_hint,
    programs_in,
)
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.results import printable
from stagewise.tools.experiment.measuring.subject import Method, Subject
from stagewise.tools.interpreting import counts_of, result_of


class Source(NamedTuple):
    text: str
    language: str


def program_files(compiler: Description, paths: Iterable[StrPath]) -> dict[str, Path]:
    """The programs in files and folders, by file name, or by path where two share a name."""
    found: dict[Path, Path] = {}
    for path in map(Path, paths):
        path.stat()
        for each in programs_in(compiler, path) if path.is_dir() else [path]:
            _language(compiler, each)
            found.setdefault(each.resolve(), each)
    names = [each.name for each in found.values()]
    return {
        printable(each.name if names.count(each.name) == 1 else each.as_posix()): each
        for each in found.values()
    }


def load_program(
    compiler: Description, path: StrPath, data: bytes | None = None
) -> tuple[Source, str]:
    """A program's text and its input. `data` is the file's bytes, if the caller has them.

    The text is parsed in a worker, where a fault costs only its rows.
    """
    with open(path, "rb") if data is None else io.BytesIO(data) as file:
        text = joined(Text(file), enough=CHARACTERS)
    return Source(text, _language(compiler, Path(path))), input_beside(Path(path))


def _language(compiler: Description, path: Path) -> str:
    if path.is_file() and (language := language_of(compiler, path)):
        if language not in compiler.languages:
            raise StudyError(f"{path} is {language}, which needs a study of its own")
        return language
    advice = plugin_hint(path) or f": {how_programs_are_named(compiler)}"
    raise StudyError(f"{path} is no program{advice}")


class Compiled(Subject):
    """The compiler's description says how to read it, run it and judge it."""

    def __init__(
        self,
        compiler: Description,
        target: str | None,
        program: Source | Node,
        stdin: str,
        method: Method,
    ) -> None:
        super().__init__(program, (), method)
        self.compiler, self.asked, self.stdin = compiler, target, stdin
        self._references: dict[str | None, Node] = {}
        self._counts: dict[Node, Mapping[str, int]] = {}

    def tree(self) -> Node:
        return self._tree

    def inputs(self) -> tuple[Any, ...]:
        return self.compiler.inputs(self.stdin or self.compiler.usual_args(self._tree))

    def reference(self, passes: Pipeline) -> Trial:
        trusted = self.compiler.reference(name := self._target_name(passes))
        if name not in self._references:
            self._references[name] = trusted(self._tree)
        return self.run(trusted, self._references[name]).trial

    def interpreter(self, passes: Pipeline) -> Interpreter:
        stage = passes[-1].target if len(passes) else self.compiler.first_stage()
        if (found := self._target(passes).execute or stage.interpreter) is None:
            raise SchemaError(f"the stage {stage.name} has no interpreter")
        found = self.law(passes, 0).bounded(found)
        return found if self._target(passes).steps else partial(_unmetered, found)

    def law(self, passes: Pipeline, steps: int) -> Law:
        law = self.compiler.law(self._tree, passes, self.stdin)
        same = law.same if self.method.same is operator.eq else self.method.same
        return dataclasses.replace(law, steps=steps, same=same)

    def limit(self, passes: Pipeline) -> int:
        return self.method.steps or self._target(passes).steps or STUDY_STEPS

    def size(self, passes: Pipeline, code: Node) -> int:
        size = self._target(passes).size
        return size(code) if size else super().size(passes, code)

    def counts(self, passes: Pipeline, counted: Mapping[str, int]) -> Mapping[str, int]:
        """Code with counters gets a run of its own, so that sizes and times are of plain code."""
        if not (counting := self._target(passes).counting):
            return counted
        if (code := counting(passes)(self._tree)) not in self._counts:
            result_of(self.interpreter(passes), code, self.inputs(), meter := Meter())
            self._counts[code] = counts_of(meter)
        return self._counts[code]

    def _target_name(self, passes: Pipeline) -> str | None:
        return self.compiler.target_for(passes[-1].target, self.asked) if len(passes) else None

    def _target(self, passes: Pipeline) -> Target:
        return self.compiler.target(self._target_name(passes))

    @cached_property
    def _tree(self) -> Node:
        is_text = isinstance(self.program, Source)
        tree: Node = self.compiler.read(*self.program) if is_text else self.program
        return tree


def _unmetered(run: Interpreter, code: Node, *inputs: Any, meter: object = None) -> Any:
    """A run that only time limits.

    It takes a meter and ignores it, since an interpreter without one has its Python lines counted.
    """
    return run(code, *inputs)
