"""What a command is asked to do, settled once: a tree, and the passes that are left for it."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple

from stagewise.framework import FrozenMap, Node, Pipeline, SourceError
from stagewise.framework.stages.language import Interpreter
from stagewise.text import CHARACTERS, Text, joined
from stagewise.tools.command.failures import within
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.dumps import Dump, expected_header, find_dump, resume
from stagewise.tools.driver.parts import Format, suffix_of
from stagewise.tools.driver.programs import language_of
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import Refusal
from stagewise.tracebacks import users_frames

LARGEST_FILE = 1 << 28
_IN_MEMORY = 1 << 25  # bytes of a pipe; more go to a temporary file
DUMP = ".dump"  # the usual extension, though a dump is known by its header
_TREE = re.compile(r"\s*\((\w+)")


class Request(NamedTuple):
    name: str  # for messages
    text: str
    recipe: Recipe  # with the choices that the file implies
    tree: Node
    passes: Pipeline  # those that are left
    target: str | None  # None if the compiler has no targets, or a plugin brings its own
    machine: Interpreter | None  # runs what the passes give
    language: str | None = None  # None unless it is source text


def settle(recipe: Recipe, path: str, language: str | None) -> Request:
    """Read source text, a dump or compiled code. `recipe` and `language` are what the flags say."""
    compiler = recipe.compiler
    with _opened(path) as (name, file):
        pieces = Text(file)
        text = joined(pieces, enough=CHARACTERS)
        with within(name, text):
            if dump := find_dump(compiler, pieces):
                return _resumed(recipe, name, dump.text if len(text) > CHARACTERS else text, dump)
            if not language and (formats := compiler.formats_of(path)):
                return _loaded(recipe, path, formats, file, pieces)
            if not language and _is_output(recipe, path, text):
                whole = recipe.build()
                tree = whole[-1].target.parse(joined(pieces))
                return _request(recipe, name, text, tree, Pipeline(), whole)
            if (language := language or language_of(compiler, path)) or path == "-":
                whole = recipe.build()
                language, tree = _read(compiler, name, text, language)
                return _request(recipe, name, text, tree, whole, whole)._replace(language=language)
    root, suffix = _TREE.match(text), suffix_of(path)
    if suffix == DUMP or (root and root[1] == compiler.first_stage().entry.__name__):
        raise Refusal(f"{name} has no header: {expected_header(compiler)}")
    problem = f"the extension {suffix!r} is unknown" if suffix else "there is no extension"
    raise Refusal(f"{name}: {problem}; use {', '.join(compiler.suffixes())}, or give --language")


def _request(
    recipe: Recipe, name: str, text: str, tree: Node, left: Pipeline, whole: Pipeline
) -> Request:
    compiler, last = recipe.compiler, whole[-1].target
    target = compiler.target_for(last, recipe.target)
    machine = compiler.target(target).execute or last.interpreter
    return Request(name, text, recipe, tree, left, target, machine)


def _resumed(recipe: Recipe, name: str, text: str, dump: Dump) -> Request:
    """The header says what the flags leave open. Another level has its own further choices."""
    dumped = dump.choices
    if recipe.given.get("level", dumped.get("level")) != dumped.get("level"):
        dumped = {key: value for key, value in dumped.items() if key == "target"}
    recipe = recipe._replace(given=FrozenMap({**dumped, **recipe.given}))
    whole = recipe.build()
    with within(name, text):
        tree, left = resume(recipe.compiler, dump, whole)
    return _request(recipe, name, text, tree, left, whole)


def _loaded(
    recipe: Recipe, path: str, formats: dict[str, Format], file: IO[bytes], pieces: Text
) -> Request:
    target = recipe.given.get("target", next(iter(formats)))
    if target not in formats:
        raise Refusal(f"{path} is code for {next(iter(formats))}, not for {target}")
    recipe, format_ = recipe.choosing(target=target), formats[target]
    if not format_.read:
        writer = recipe.compiler.name
        raise Refusal(f"{path}: {writer} writes {format_.suffix} files, but does not read them")
    if not (format_.before or recipe.is_plain):
        raise Refusal(f"{path} is compiled already, so there is no pipeline to change")
    text = joined(pieces) if format_.assembly else ""
    file.seek(0)
    with within(path, text):
        tree = format_.read(text if format_.assembly else file.read())
    if not format_.before and (execute := recipe.compiler.target(target).execute):
        return Request(path, text, recipe, tree, Pipeline(), target, execute)  # no pass is loaded
    whole = recipe.build()
    left = whole.since(format_.before) if format_.before else Pipeline()
    return _request(recipe, path, text, tree, left, whole)


def _is_output(recipe: Recipe, path: str, text: str) -> bool:
    """Whether this is the last stage's text, which `compile` writes for a target with no format."""
    suffixes, root = recipe.compiler.suffixes(), _TREE.match(text)
    if not (root and suffixes) or suffix_of(path) in suffixes:
        return False
    if recipe.compiler.target(recipe.target).formats:
        return False
    last = recipe.compiler.pipeline(**recipe.given)[-1].target
    return path != "-" and any(cls.__name__ == root[1] for cls in last.productions)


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


def _read(compiler: Description, name: str, text: str, language: str | None) -> tuple[str, Node]:
    """With no language, the first that accepts the text; or the error of the one that read most."""
    errors = []
    for each in [language] if language else compiler.languages:
        try:
            return each, compiler.read(text, each)
        except SourceError as error:
            errors.append(SourceError(error.message, error.span))  # without its frames
        except Exception as error:
            if not (frames := users_frames(error)):
                raise
            cause = f"the reader raised {type(error).__name__}: {error}"
            raise Refusal(f"{frames}{name}: {cause}", located=True) from None
    raise max(errors, key=lambda error: (error.line, error.column))
