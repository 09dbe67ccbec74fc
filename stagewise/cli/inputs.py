"""From the file that a command was given to a tree, and the passes that are left for it."""

import argparse
import sys
from typing import NamedTuple

from stagewise import Node, Pipeline, SourceError
from stagewise.cli.failures import Refusal, within
from stagewise.cli.options import recipe_of
from stagewise.compiler.choices import LANGUAGES, SUFFIXES, language_of, suffix_of, target_of
from stagewise.compiler.dumps import EXPECTED_HEADER, find_dump, resume
from stagewise.compiler.recipe import Recipe
from stagewise.compiler.sources import read
from stagewise.compiler.targets import target_named
from stagewise.languages.sources.text import decode
from stagewise.languages.syntax import Program

LARGEST_FILE = 1 << 28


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
    name, data = contents(path)
    language = arguments.language or language_of(path)
    suffix = suffix_of(path)
    text = decode(data)
    with within(name, text):
        if dump := find_dump(text):
            recipe = recipe_of(arguments, dump.config)
            tree, rest = resume(dump, whole := recipe.build())
            return Input(name, text, None, tree, recipe, rest, whole)
        if language or path == "-":
            recipe = recipe_of(arguments)
            passes = recipe.build()
            language, program = read_any(text, language)
            return Input(name, text, language, program, recipe, passes, passes)
        if target := target_of(path):
            return _open_code(path, data, text, target, arguments)
    if text.lstrip().startswith("(Program"):
        raise Refusal(f"{name} has no header: {EXPECTED_HEADER}")
    problem = f"the extension {suffix!r} is unknown" if suffix else "there is no extension"
    raise Refusal(f"{name}: {problem}; use {', '.join(LANGUAGES.values())}, or give --language")


def _open_code(
    path: str, data: bytes, text: str, target: str, arguments: argparse.Namespace
) -> Input:
    if arguments.target not in (None, target):
        raise Refusal(f"{path} is code for {target}, not for {arguments.target}")
    recipe = recipe_of(argparse.Namespace(**vars(arguments) | {"target": target}))
    formats, suffix = target_named(target), suffix_of(path)
    if suffix == SUFFIXES[target].artifact and formats.load:
        if recipe.plugins or recipe.settings or recipe.skip:
            raise Refusal(f"{path} is compiled already, so there is no pipeline to change")
        return Input(path, "", None, formats.load(data), recipe, Pipeline())
    if suffix == SUFFIXES[target].assembly and formats.read_listing:
        tree = formats.read_listing(text)
        return Input(path, text, None, tree, recipe, recipe.build().since("assemble"))
    raise Refusal(f"{path}: stagewise writes {suffix} files, but does not read them")


def contents(path: str) -> tuple[str, bytes]:
    if path == "-":
        name, data = "<stdin>", sys.stdin.buffer.read(LARGEST_FILE + 1)
    else:
        with open(path, "rb") as file:
            name, data = path, file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise Refusal(f"{name} is larger than {LARGEST_FILE >> 20} MB")
    return name, data


def read_any(text: str, language: str | None) -> tuple[str, Program]:
    """With no language, the first that accepts the text; or the error of the one that read most."""
    errors = []
    # Toy comes last, since it would take a CSC488 program for a comment.
    for each in [language] if language else sorted(LANGUAGES, key="toy".__eq__):
        try:
            return each, read(text, each)
        except SourceError as error:
            errors.append(error)
    raise max(errors, key=lambda error: (error.line, error.column))
