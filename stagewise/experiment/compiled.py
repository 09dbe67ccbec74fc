"""A program of the built-in compiler, as a subject. Other languages never load this."""

import dataclasses
import io
import operator
from collections.abc import Iterable
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from stagewise import LimitError, Meter, Node, Pipeline
from stagewise.compiler import Outcome, compile, read
from stagewise.compiler.checking import law_for
from stagewise.compiler.choices import LANGUAGES, language_of
from stagewise.compiler.inputs import input_beside, programs_in
from stagewise.compiler.targets import target_named
from stagewise.experiment.errors import StudyError
from stagewise.experiment.results import printable
from stagewise.experiment.sizes import size_of
from stagewise.experiment.subject import STEPS, Subject
from stagewise.files import StrPath
from stagewise.framework.stages.language import Interpreter
from stagewise.languages.console import Console
from stagewise.languages.sources.limits import CHARACTERS
from stagewise.languages.sources.text import Text, joined
from stagewise.languages.surface import Surface
from stagewise.languages.syntax import Program
from stagewise.languages.targets import Artifact
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.trial import Trial

FUEL = 100 * STEPS  # which wasmtime burns in about the time that the VM takes for STEPS
MOST_OUTPUT = 1 << 24  # bytes


class Source(NamedTuple):
    text: str
    language: str


def program_files(paths: Iterable[StrPath]) -> dict[str, Path]:
    """The programs in files and folders, by file name, or by path where two share a name."""
    found: dict[Path, Path] = {}
    known = ", ".join(LANGUAGES.values())
    for path in map(Path, paths):
        path.stat()
        files = programs_in(path) if path.is_dir() else [path]
        if not (files and language_of(files[0]) and files[0].is_file()):
            problem = "holds no program" if path.is_dir() else "is no program"
            raise StudyError(f"{path} {problem}: a program's name ends in one of {known}")
        for each in files:
            found.setdefault(each.resolve(), each)
    names = [each.name for each in found.values()]
    return {
        printable(each.name if names.count(each.name) == 1 else each.as_posix()): each
        for each in found.values()
    }


def load_program(path: StrPath) -> tuple[Source, str]:
    """A program's text and its input. It is read in a worker, where a fault costs only its rows."""
    if not (language := language_of(path)):
        raise StudyError(f"{path} has no extension of a source language")
    with open(path, "rb") as file:
        text = joined(Text(file), enough=CHARACTERS)
    return Source(text, language), input_beside(Path(path))


class Compiled(Subject):
    """The reference is the same target at level 0, which can run what no interpreter could."""

    def tree(self) -> Program:
        return self._tree

    def reference(self, passes: Pipeline) -> Trial:
        target = _target(passes)
        if target not in self._unoptimised:
            self._unoptimised[target] = compile(self._tree, target, 0) if target else self._tree
        code = self._unoptimised[target]
        return self.run(self.interpreter(passes if target else Pipeline()), code).trial

    def interpreter(self, passes: Pipeline) -> Interpreter:
        if target := _target(passes):
            return partial(_bounded, target_named(target).run, counted=target != "jvm")
        found = super().interpreter(passes) if len(passes) else Surface.interpreter
        return partial(_bounded, found, counted=True)

    def law(self, passes: Pipeline, steps: int) -> Law:
        law = law_for(self._tree, passes, self.inputs[0], steps, None)
        same = self.method.same
        return law if same is operator.eq else dataclasses.replace(law, same=same)

    def limit(self, code: Node) -> int:
        is_wasm = isinstance(code, Artifact) and code.target == "wasm"
        return self.method.steps or (FUEL if is_wasm else STEPS)

    def size(self, code: Node) -> int:
        return size_of(code) if isinstance(code, Artifact) else super().size(code)

    @cached_property
    def _tree(self) -> Program:
        return read(*self.program) if isinstance(self.program, Source) else self.program

    @cached_property
    def _unoptimised(self) -> dict[str | None, Node]:
        return {}


def _target(passes: Pipeline) -> str | None:
    entry = passes[-1].target.entry if len(passes) else Program
    return entry.target if issubclass(entry, Artifact) else None


class _Output(io.BytesIO):
    def write(self, data: Any) -> int:
        if self.tell() > MOST_OUTPUT:
            raise LimitError(f"the program printed more than {MOST_OUTPUT >> 20} MB")
        return super().write(data)


def _bounded(
    run: Any, code: Node, stdin: str, *, counted: bool, meter: Meter | None = None
) -> Outcome:
    """Run with a limit on output. A JVM counts nothing, so only time limits it."""
    output = _Output()
    console = Console(io.BytesIO(stdin.encode("utf-8", "surrogateescape")), output)
    outcome: Outcome = run(code, console, meter if counted else None)
    return dataclasses.replace(outcome, stdout=output.getvalue().decode("utf-8", "surrogateescape"))
