"""From the file that a command was given to a tree, and the passes that are left for it."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple

from stagewise import Node, Pipeline, SourceError
from stagewise.cli.failures import Refusal, within
from stagewise.cli.options import recipe_of
from stagewise.compiler.choices import LANGUAGES, SUFFIXES, language_of, suffix_of, target_of
from stagewise.compiler.dumps import EXPECTED_HEADER, find_dump, resume
from stagewise.compiler.recipe import Recipe
from stagewise.compiler.sources import read
from stagewise.compiler.targets import target_named
from stagewise.languages.sources.limits import CHARACTERS
from stagewise.languages.sources.text import Text, joined
from stagewise.languages.syntax import Program

LARGEST_FILE = 1 << 28
_IN_MEMORY = 1 << 25  # bytes of a pipe; more go to a temporary file


class Input(NamedTuple):
    name: str  # for messages
    text: str
    language: str | None  # None unless it is source text
    tree: Node
    recipe: Recipe
    passes: Pipeline  # those that are left
    whole: Pipeline = Pipeline()  # all of them, for source text or a dump


def open_input(path: str, arguments: argparse.Namespace) -> Input:
    """Read source text, a dump, assembly text or an artifact."""
    with _opened(path) as (name, file):
        return _input(path, name, file, arguments)


def _input(path: str, name: str, file: IO[bytes], arguments: argparse.Namespace) -> Input:
    language = arguments.language or language_of(path)
    suffix = suffix_of(path)
    pieces = Text(file)
    text = joined(pieces, enough=CHARACTERS)
    with within(name, text):
        if dump := find_dump(pieces):
            text = dump.text if len(text) > CHARACTERS else text
            recipe = recipe_of(arguments, dump.config)
            with within(name, text):
                tree, rest = resume(dump, whole := recipe.build())
            return Input(name, text, None, tree, recipe, rest, whole)
        if language or path == "-":
            recipe = recipe_of(arguments)
            passes = recipe.build()
            language, program = read_any(text, language)
            return Input(name, text, language, program, recipe, passes, passes)
        if target := target_of(path):
            return _open_code(path, file, pieces, target, arguments)
    if text.lstrip().startswith("(Program"):
        raise Refusal(f"{name} has no header: {EXPECTED_HEADER}")
    problem = f"the extension {suffix!r} is unknown" if suffix else "there is no extension"
    raise Refusal(f"{name}: {problem}; use {', '.join(LANGUAGES.values())}, or give --language")


def _open_code(
    path: str, file: IO[bytes], pieces: Text, target: str, arguments: argparse.Namespace
) -> Input:
    if arguments.target not in (None, target):
        raise Refusal(f"{path} is code for {target}, not for {arguments.target}")
    recipe = recipe_of(argparse.Namespace(**vars(arguments) | {"target": target}))
    formats, suffix = target_named(target), suffix_of(path)
    if suffix == SUFFIXES[target].artifact and formats.load:
        if recipe.plugins or recipe.settings or recipe.skip:
            raise Refusal(f"{path} is compiled already, so there is no pipeline to change")
        file.seek(0)
        return Input(path, "", None, formats.load(file.read()), recipe, Pipeline())
    if suffix == SUFFIXES[target].assembly and formats.read_listing:
        with within(path, text := joined(pieces)):
            tree = formats.read_listing(text)
        return Input(path, text, None, tree, recipe, recipe.build().since("assemble"))
    raise Refusal(f"{path}: stagewise writes {suffix} files, but does not read them")


def contents(path: str) -> tuple[str, bytes]:
    with _opened(path) as (name, file):
        return name, file.read()


@contextmanager
def _opened(path: str) -> Iterator[tuple[str, IO[bytes]]]:
    """Its name for messages, and a file that can be read again."""
    with ExitStack() as files:
        name = "<stdin>" if path == "-" else path
        file: IO[bytes] = sys.stdin.buffer if path == "-" else files.enter_context(open(path, "rb"))
        size = os.path.getsize(path) if path != "-" and os.path.isfile(path) else 0
        if not size:  # a pipe or a device
            import tempfile  # slow to load

            source, file = file, files.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY))
            while size <= LARGEST_FILE and (data := source.read(_IN_MEMORY)):
                size += file.write(data)
                if len(data) < _IN_MEMORY:  # a terminal would wait for a second end of file
                    break
            file.seek(0)
        if size > LARGEST_FILE:
            raise Refusal(f"{name} is larger than {LARGEST_FILE >> 20} MB")
        yield name, file


def read_any(text: str, language: str | None) -> tuple[str, Program]:
    """With no language, the first that accepts the text; or the error of the one that read most."""
    errors = []
    # Toy comes last, since it would take a CSC488 program for a comment.
    for each in [language] if language else sorted(LANGUAGES, key="toy".__eq__):
        try:
            return each, read(text, each)
        except SourceError as error:
            errors.append(SourceError(error.message, error.span))  # without its frames
    raise max(errors, key=lambda error: (error.line, error.column))
