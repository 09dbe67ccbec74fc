"""A tree as text, under a header that says where in which pipeline it stood."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NamedTuple, TextIO

from stagewise.framework import Language, Node, Pass, Pipeline, SourceError, Span
from stagewise.text import joined
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import chosen
from stagewise.tools.driver.recipe import Recipe

VERSIONS = (1, 2)  # the tree as `unparse` writes it, or as `show` does
END = "; end of dump"
INPUT = "input"  # a dump of what the first pass gets comes "after" this

# Pasting may indent a dump, or change its kind of space.
_NAMED = re.compile(r"stagewise[^\S\n]++dump\b")
_LAST_START = re.compile(rf"(?s:.*)^([^\S\n]*+;[^\S\n]*+{_NAMED.pattern}.*)", re.MULTILINE)
_END = re.compile(r"^[^\S\n]*+;\send\sof\sdump", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")  # in a recording of a terminal


class Dump(NamedTuple):
    version: int
    after: str
    stage: str
    language: str | None
    choices: dict[str, Any]
    text: str  # blank where the file has anything else, so that its lines are the file's


def text_of(tree: Node, stage: Language, version: int) -> str:
    return stage.unparse(tree) if version == 1 else stage.show(tree)


def usual_version(recipe: Recipe, language: str | None, stream: TextIO | None = None) -> int:
    """The format of a dump if no flag chooses one.

    It is 2, except that a language whose dumps do not name it gets 1 in a file or a pipe. The first
    release wrote format 1 for those, and scripts may rely on that.
    """
    return 2 if recipe.compiler.dumped_language(language) or (stream and stream.isatty()) else 1


def write_dump(
    tree: Node, after: str, stage: Language, language: str | None, recipe: Recipe, version: int
) -> str:
    named = recipe.compiler.dumped_language(language)
    fields = {"after": after, "stage": stage.name, "language": named, **recipe.choices}
    return f"{_header(version, fields)}\n{text_of(tree, stage, version)}\n{END}\n"


def place_before(resumed: Pass, recipe: Recipe) -> tuple[str, Language]:
    """The pass and the stage that the header of a dump names, for it to resume at this pass."""
    passes = recipe.whole()
    earlier = [*passes.until(resumed.name)][:-1] if resumed.name in passes else []
    return (earlier[-1].name, earlier[-1].target) if earlier else (INPUT, resumed.source)


def expected_header(compiler: Description) -> str:
    fields = {"after": "PASS"} | {key: key.upper() for key in ["stage", *_keys(compiler)]}
    return f"a dump starts with {_header(VERSIONS[-1], fields)!r}"


def _header(version: int, fields: dict[str, Any]) -> str:
    named = [f"{key} {value}" for key, value in fields.items() if value is not None]
    return f"; stagewise dump {version}: {', '.join(named)}"


def _keys(compiler: Description) -> list[str]:
    return [*["language"] * bool(compiler.dumped_language(None)), *compiler.choices]


def _fields(compiler: Description, line: str) -> tuple[int, str, str, str | None, dict[str, Any]]:
    """A header's version, pass, stage, language and choices. A mistake raises `ValueError`."""
    version = re.match(r"; stagewise dump (\d{1,9})", line)
    if version and int(version[1]) not in VERSIONS:
        raise ValueError(f"this dump has format {version[1]}; this release reads 1 and 2")
    named = re.search(r", language ([^\s,]+)", line)
    keys = _keys(compiler := compiler.for_language(named and named[1]))
    rest = "".join(rf", {key} (\S+)" for key in keys)
    header = re.fullmatch(rf"; stagewise dump \d{{1,9}}: after (?>(.+?), stage )(.+){rest}", line)
    if not (version and header):
        raise ValueError(expected_header(compiler))
    after, stage, *words = header.groups()
    fields: dict[str, Any] = {}
    for key, word in zip(keys, words, strict=True):
        known = compiler.languages if key == "language" else compiler.choices[key]
        fields[key] = chosen(key, int(word) if key == "level" and word.isdecimal() else word, known)
    return int(version[1]), after, stage, fields.pop("language", None), fields


def find_dump(compiler: Description, pieces: Iterable[str]) -> Dump | None:
    """The last dump in a file, which may hold all that the command wrote to standard error.

    The file's pieces are read twice, and only the dump is kept.
    """
    last, lines = None, 0
    for index, piece in enumerate(map(_colourless, pieces)):
        if _NAMED.search(piece) and (start := _LAST_START.match(piece)):
            last = index, start, lines + piece.count("\n", 0, start.end())
        lines += piece.count("\n")
    if last is None:
        return None
    index, start, lines = last
    try:
        fields = _fields(compiler, " ".join(start[1].replace(";", "; ", 1).split()))
    except ValueError as error:
        raise SourceError(str(error), Span(lines + 1, 1)) from None
    rest = chain([start.string[start.end() :]], map(_colourless, islice(pieces, index + 1, None)))
    return Dump(*fields, joined(_body(lines, rest)))


def _colourless(text: str) -> str:
    return _COLOUR.sub("", text) if "\x1b" in text else text


def _body(blank_lines: int, pieces: Iterable[str]) -> Iterator[str]:
    yield "\n" * blank_lines
    for piece in pieces:
        if "dump" in piece and (end := _END.search(piece)):
            yield piece[: end.start()]
            return
        yield piece


def resume(compiler: Description, dump: Dump, passes: Pipeline) -> tuple[Node, Pipeline]:
    """The dump's tree, and the passes that it has yet to go through.

    They start after its pass, if that gives the stage named or a refinement of it that the tree
    meets. Otherwise they start at the first that accepts the tree.
    """
    names = [each.name for each in passes]
    if dump.after in names and _refines(stage := passes[dump.after].target, dump.stage):
        rest = names[names.index(dump.after) + 1 :]
        try:
            return _parsed(compiler, dump, stage), passes.since(rest[0]) if rest else Pipeline()
        except SourceError:
            if stage.name == dump.stage:
                raise
    return first_accepting(compiler, dump, (passes.since(each.name) for each in passes))


def first_accepting(
    compiler: Description, dump: Dump, choices: Iterable[Pipeline]
) -> tuple[Node, Pipeline]:
    errors: dict[Language, SourceError] = {}
    choices = list(choices)
    if own := next((x[0].source for x in choices if x[0].source.name == dump.stage), None):
        # The stage that the header names is tried first, to spare a parse by every other stage.
        with suppress(SourceError):
            tree = _parsed(compiler, dump, own)
            return tree, next(passes for passes in choices if tree in passes[0].source)
    for passes in choices:
        if (stage := passes[0].source) not in errors:
            try:
                return _parsed(compiler, dump, stage), passes
            except SourceError as error:
                errors[stage] = SourceError(error.message, error.span)  # without its frames
    # The stage of the same name, or else the one that read furthest, has the most telling error.
    best = errors[max(errors, key=lambda stage: (stage.name == dump.stage, errors[stage].line))]
    hint = f"; no pass that runs here is made for {dump.stage[:100]}" * bool(dump.stage and not own)
    raise SourceError(best.message + hint, best.span)


def _parsed(compiler: Description, dump: Dump, stage: Language) -> Node:
    tree: Node = stage.parse(dump.text)
    compiler.validate(tree)
    return tree


def _refines(stage: Language, name: str) -> bool:
    """Whether a stage is the one so named, or extends it by promises alone."""
    parent = stage.parent
    same = parent is not None and parent.productions == stage.productions
    return stage.name == name or (parent is not None and same and _refines(parent, name))
