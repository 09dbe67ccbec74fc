"""A tree as text, under a header that says where in which pipeline it stood."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from stagewise import Language, Node, Pass, Pipeline, SourceError, Span, Step
from stagewise.compiler.pipelines import configuration
from stagewise.languages.references import check_references
from stagewise.languages.sources.text import joined
from stagewise.languages.syntax import Program
from stagewise.passes.config import Config

VERSION = 1
END = "; end of dump"
EXPECTED_HEADER = (
    f"a dump starts with '; stagewise dump {VERSION}: after PASS, stage STAGE, "
    "target TARGET, level LEVEL, scheme SCHEME'"
)

# Pasting may indent a dump, or change its kind of space.
_NAMED = re.compile(r"stagewise[^\S\n]++dump\b")
_LAST_START = re.compile(rf"(?s:.*)^([^\S\n]*+;[^\S\n]*+{_NAMED.pattern}.*)", re.MULTILINE)
_END = re.compile(r"^[^\S\n]*+;\send\sof\sdump", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")  # in a recording of a terminal
_HEADER = re.compile(
    r"; stagewise dump (?P<version>\d{1,9}): after (?P<after>.+?), stage (?P<stage>.+), "
    r"target (?P<target>\S+), level (?P<level>\d), scheme (?P<scheme>\S+)"
)


class Dump(NamedTuple):
    after: str
    stage: str
    config: Config
    text: str  # blank where the file has anything else, so that its lines are the file's


def write_dump(step: Step, config: Config) -> str:
    return _dump(step.after, step.by, config)


def dump_before(name: str, tree: Node, passes: Pipeline, config: Config) -> str:
    """A dump that resumes at the pass `name`, which is not the first."""
    return _dump(tree, passes.until(name)[-2], config)


def _dump(tree: Node, by: Pass, config: Config) -> str:
    header = (
        f"; stagewise dump {VERSION}: after {by.name}, stage {by.target.name}, "
        f"target {config.target}, level {config.level}, scheme {config.scheme}"
    )
    return f"{header}\n{by.target.unparse(tree).rstrip()}\n{END}\n"


def find_dump(pieces: Iterable[str]) -> Dump | None:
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
    at = Span(lines + 1, 1)
    first = " ".join(start[1].replace(";", "; ", 1).split())
    version = re.match(r"; stagewise dump (\d{1,9})", first)
    if version and int(version[1]) != VERSION:
        raise SourceError(f"this dump has format {version[1]}; this release reads {VERSION}", at)
    header = _HEADER.fullmatch(first)
    if header is None:
        raise SourceError(EXPECTED_HEADER, at)
    try:
        config = configuration(header["target"], int(header["level"]), header["scheme"])
    except ValueError as error:
        raise SourceError(str(error), at) from None
    rest = chain([start.string[start.end() :]], map(_colourless, islice(pieces, index + 1, None)))
    return Dump(header["after"], header["stage"], config, joined(_body(lines, rest)))


def _colourless(text: str) -> str:
    return _COLOUR.sub("", text) if "\x1b" in text else text


def _body(blank_lines: int, pieces: Iterable[str]) -> Iterator[str]:
    yield "\n" * blank_lines
    for piece in pieces:
        if "dump" in piece and (end := _END.search(piece)):
            yield piece[: end.start()]
            return
        yield piece


def resume(dump: Dump, passes: Pipeline) -> tuple[Node, Pipeline]:
    """The dump's tree, and the passes that it has yet to go through.

    They start after its pass, if that gives the stage named or a refinement of it that the tree
    meets. Otherwise they start at the first that accepts the tree.
    """
    names = [each.name for each in passes]
    if dump.after in names and _refines(stage := passes[dump.after].target, dump.stage):
        rest = names[names.index(dump.after) + 1 :]
        try:
            return _parse(stage, dump.text), passes.since(rest[0]) if rest else Pipeline()
        except SourceError:
            if stage.name == dump.stage:
                raise
    errors: dict[Language, SourceError] = {}
    for each in passes:
        if each.source not in errors:
            try:
                return _parse(each.source, dump.text), passes.since(each.name)
            except SourceError as error:
                errors[each.source] = SourceError(error.message, error.span)  # without its frames
    # The stage of the same name, or else the one that read furthest, has the most telling error.
    raise errors[max(errors, key=lambda stage: (stage.name == dump.stage, errors[stage].line))]


def _refines(stage: Language, name: str) -> bool:
    """Whether a stage is the one so named, or extends it by promises alone."""
    parent = stage.parent
    same = parent is not None and parent.productions == stage.productions
    return stage.name == name or (parent is not None and same and _refines(parent, name))


def _parse(stage: Language, text: str) -> Node:
    tree: Node = stage.parse(text)
    if isinstance(tree, Program):
        check_references(tree)
    return tree
