"""What a command is asked to do, settled once: a tree, and the passes that are left for it."""

import copy
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import IO, NamedTuple, NoReturn, TypeVar

from stagewise.framework import FrozenMap, Node, Pass, Pipeline, SchemaError, SourceError
from stagewise.framework.stages.language import Interpreter
from stagewise.text import CHARACTERS, Text, joined
from stagewise.tools.command.failures import within
from stagewise.tools.driver.choosing import alone
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.dumps import (
    INPUT,
    Dump,
    expected_header,
    find_dump,
    first_accepting,
    resume,
)
from stagewise.tools.driver.parts import Format, suffix_of
from stagewise.tools.driver.pipelines import occurrences
from stagewise.tools.driver.programs import language_of, plugin_hint
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import Refusal
from stagewise.tracebacks import users_frames

LARGEST_FILE = 1 << 28
DUMP = ".dump"  # This is the usual extension, though a dump is known by its header.
_IN_MEMORY = 1 << 25  # A pipe with more bytes than this is kept in a temporary file.
_MAGIC = 8  # Binary code has a zero among so many first characters, and source text has none.
_TREE = re.compile(r"\s*\((\w+)")

T = TypeVar("T")


class Request(NamedTuple):
    name: str  # for messages
    text: str
    recipe: Recipe  # with the choices that the file implies
    tree: Node
    passes: Pipeline  # those that are left
    target: str | None  # None if the compiler has no targets, or a plugin brings its own
    machine: Interpreter | None  # runs what the passes give
    language: str | None = None  # None unless it is source text
    dump_format: int | None = None  # None unless it is a dump

    def places(self, name: str) -> list[Pass]:
        """Where a pass that a flag names stands among those that are left."""
        if not len(self.passes):
            raise Refusal(f"{self.name} is compiled already, so {name} does not run")
        try:
            return occurrences(name, self.passes)
        except SchemaError:
            occurrences(name, self.recipe.whole())  # raises if the name is unknown there too
        ends = " to ".join(dict.fromkeys([self.passes[0].name, self.passes[-1].name]))
        raise Refusal(f"{name} is not among the passes that run here ({ends})")

    def args(self, given: str | None) -> str:
        """The line of arguments for the program's run. Compiled code may be of any language."""
        compiler = self.recipe.compiler
        if given is not None and self.language and not compiler.takes_args:
            raise Refusal(f"{self.name}: a program in {self.language} takes no --args")
        return compiler.usual_args(self.tree) if given is None else given

    def until(self, count: int) -> "Request":
        """This request with only its first passes. Their last stage's interpreter then runs."""
        if count == len(self.passes):
            return self
        passes = Pipeline._part([*self.passes][:count])
        return self._replace(passes=passes, target=None, machine=passes[-1].target.interpreter)


def settle(recipe: Recipe, path: str, language: str | None, output: str = "") -> Request:
    """Read source text, a dump or compiled code. `language` is `--language`, and `output` `-o`."""
    compiler = recipe.compiler
    with _opened(path) as (name, file):
        pieces = Text(file)
        text = joined(pieces, enough=CHARACTERS)
        with within(name, text):
            if dump := find_dump(compiler, pieces):
                recipe = _speaking(recipe, dump.language, output)
                return _resumed(recipe, name, dump.text if len(text) > CHARACTERS else text, dump)
            known = language or language_of(compiler, path)
            is_source = language or compiler.for_language(known).is_branch
            if not is_source and (formats := compiler.formats_of(path)):
                return _loaded(recipe, path, formats, file, pieces)
            is_piped = path == "-" and not is_source
            if is_piped and "\0" in text[:_MAGIC]:
                return _piped_binary(recipe, name, file)
            known = known or recipe.implied_language
            recipe = _speaking(recipe, known, output)
            readings: list[Callable[[], Request]] = []
            if known or path == "-":
                readings.append(partial(_source, recipe, name, text, known))
            if not language and _may_be_a_tree(recipe, path):
                place = 0 if _is_surely_a_tree(recipe, path, text) else 1
                readings.insert(place, partial(_bare_tree, recipe, name, joined(pieces)))
            if is_piped and recipe.is_plain:
                readings += _as_assembly(recipe, name, text)
            if is_piped and (unread := _format_by_opening(compiler, text)):
                readings.append(partial(_refuse_unread, compiler, name, unread))
            if readings:
                return _first_of(readings)
    root, suffix = _TREE.match(text), suffix_of(path)
    if suffix == DUMP or (root and root[1] == compiler.first_stage().entry.__name__):
        raise Refusal(f"{name} has no header: {expected_header(compiler)}")
    if hint := plugin_hint(path):
        raise Refusal(f"{name} is no program{hint}")
    problem = f"the extension {suffix!r} is unknown" if suffix else "there is no extension"
    suffixes = [suffix for each in compiler.with_branches() for suffix in each.suffixes()]
    raise Refusal(f"{name}: {problem}; use {', '.join(suffixes)}, or give --language")


def _speaking(recipe: Recipe, language: str | None, output: str) -> Recipe:
    """The extension of the output chooses the target, unless a flag does."""
    formats = recipe.compiler.for_language(language).formats_of(output)
    if (implied := formats or recipe.compiler.formats_of(output)) and "target" not in recipe.given:
        recipe = recipe.choosing(target=next(iter(implied)))
    return recipe.speaking(language)


def _request(
    recipe: Recipe, name: str, text: str, tree: Node, left: Pipeline, whole: Pipeline
) -> Request:
    compiler, last = recipe.compiler, whole[-1].target
    target = compiler.target_for(last, recipe.target)
    machine = compiler.target(target).execute or last.interpreter
    return Request(name, text, recipe, tree, left, target, machine)


def _resumed(recipe: Recipe, name: str, text: str, dump: Dump) -> Request:
    """The dump's header supplies each choice that no flag makes.

    If a flag changes the level, only the target is kept, since other defaults follow the level.
    """
    dumped = dump.choices
    if recipe.given.get("level", dumped.get("level")) != dumped.get("level"):
        dumped = {key: value for key, value in dumped.items() if key == "target"}
    recipe = recipe._replace(given=FrozenMap({**dumped, **recipe.given}))
    whole = recipe.whole()
    with within(name, text):
        if recipe.only:
            tree, left = first_accepting(recipe.compiler, dump, _alone(recipe, whole, dump))
        else:
            tree, left = resume(recipe.compiler, dump, whole)
    request = _request(recipe, name, text, tree, left, whole)._replace(dump_format=dump.version)
    if len(left) and left[-1].target is not whole[-1].target:
        return request._replace(target=None, machine=left[-1].target.interpreter)
    return request


def _alone(recipe: Recipe, whole: Pipeline, dump: Dump) -> list[Pipeline]:
    """A pass that the dump's level lacks is taken from the highest level."""
    known = [whole]
    if (levels := recipe.compiler.choices.get("level")) and recipe.choices["level"] != max(levels):
        known.append(recipe.choosing(level=max(levels)).whole())
    choices = alone(recipe.only or (), *known)
    return sorted(choices, key=lambda passes: passes[0].source.name != dump.stage)


def _loaded(
    recipe: Recipe, path: str, formats: dict[str, Format], file: IO[bytes], pieces: Text
) -> Request:
    target = recipe.given.get("target", next(iter(formats)))
    if target not in formats:
        raise Refusal(f"{path} is code for {next(iter(formats))}, not for {target}")
    recipe, format_ = recipe.choosing(target=target), formats[target]
    if not format_.read:
        _refuse_unread(recipe.compiler, path, format_)
    text = joined(pieces) if format_.assembly else ""
    file.seek(0)
    with within(path, text):
        return _compiled(recipe, path, format_, text if format_.assembly else file.read())


def _refuse_unread(compiler: Description, name: str, format_: Format) -> NoReturn:
    raise Refusal(f"{name}: {compiler.name} writes {format_.suffix} files, but does not read them")


def _format_by_opening(compiler: Description, text: str) -> Format | None:
    every = (each for target in compiler.targets.values() for each in target.formats)
    return next((x for x in every if x._opening and text.lstrip().startswith(x._opening)), None)


def _piped_binary(recipe: Recipe, name: str, file: IO[bytes]) -> Request:
    """Standard input has no extension, so each target's reader is tried unless a flag names one."""
    compiler, asked = recipe.compiler, recipe.given.get("target")
    file.seek(0)
    data, suffixes = file.read(), []
    every = [(key, each) for key, target in compiler.targets.items() for each in target.formats]
    for target, format_ in every:
        if format_.read and not format_.assembly and asked in (None, target):
            suffixes.append(format_.suffix)
            try:
                return _compiled(recipe.choosing(target=target), name, format_, data)
            except SourceError as error:
                if asked:
                    raise Refusal(f"{name}: {error.message}", located=True) from None
    if not suffixes:
        what = f"code for {asked}" if asked else "binary code"
        raise Refusal(f"{name} is not text, and {compiler.name} does not read {what}")
    raise Refusal(
        f"{name} is neither text nor a valid file of these kinds: {', '.join(suffixes)}; "
        "with --target, that target's reader says what is wrong"
    )


def _as_assembly(recipe: Recipe, name: str, text: str) -> list[Callable[[], Request]]:
    """Text is tried as assembly only for a target that a flag names.

    Otherwise source with a mistake in it might be accepted as some target's assembly.
    """
    formats = recipe.compiler.target(recipe.given.get("target")).formats
    readable = [each for each in formats if each.read and each.assembly]
    return [partial(_compiled, recipe, name, each, text) for each in readable]


def _compiled(recipe: Recipe, name: str, format_: Format, code: str | bytes) -> Request:
    """The request for code in a format that can be read. A fault in it is a `SourceError`."""
    if recipe.only or not (format_.before or recipe.is_plain):
        raise Refusal(f"{name} is compiled already, so there is no pipeline to change")
    assert format_.read
    tree, text = format_.read(code), code if isinstance(code, str) else ""
    if not format_.before and (execute := recipe.compiler.target(recipe.target).execute):
        # The pipeline is not built, which saves importing its passes.
        return Request(name, text, recipe, tree, Pipeline(), recipe.target, execute)
    whole = recipe.build()
    left = whole.since(format_.before) if format_.before else Pipeline()
    return _request(recipe, name, text, tree, left, whole)


def _source(recipe: Recipe, name: str, text: str, language: str | None) -> Request:
    """If no language is known, the text is read as the first language that accepts it."""
    whole, languages = recipe.build(), [language] if language else recipe.compiler.languages
    language, tree = _first_of([partial(_read, recipe.compiler, name, text, x) for x in languages])
    return _request(recipe, name, text, tree, whole, whole)._replace(language=language)


def _may_be_a_tree(recipe: Recipe, path: str) -> bool:
    """Whether a file with no header may hold a stage's text, and not only source."""
    if path == "-" and recipe.only:
        # Standard input is usually source, and the tree parser's error would hide the reader's.
        return False
    suffixes = [] if recipe.compiler.is_branch else recipe.compiler.suffixes()
    has_formats = recipe.compiler.target(recipe.target).formats
    return bool(suffixes and suffix_of(path) not in suffixes and (recipe.only or not has_formats))


def _is_surely_a_tree(recipe: Recipe, path: str, text: str) -> bool:
    """Format 1 is tried before source, since a reader of s-expressions may take it for a call.

    Standard input is usually source, so there a tree of the first stage goes to the reader first.
    """
    if not _names_a_production(recipe, text):
        return False
    if path == "-":
        with suppress(SourceError):
            recipe.compiler.first_stage().parse(text)
            return False
    return True


def _names_a_production(recipe: Recipe, text: str) -> bool:
    if not (root := _TREE.match(text)):
        return False
    stages = [stage for each in recipe.whole() for stage in (each.source, each.target)]
    return any(cls.__name__ == root[1] for stage in stages for cls in stage.productions)


def _bare_tree(recipe: Recipe, name: str, text: str) -> Request:
    """The input of `--passes`, or else what `compile` writes for a target with no format."""
    if recipe.only:
        version = 1 if _names_a_production(recipe, text) else 2
        return _resumed(recipe, name, text, Dump(version, INPUT, "", None, {}, text))
    whole = recipe.build()
    return _request(recipe, name, text, whole[-1].target.parse(text), Pipeline(), whole)


def contents(path: str) -> tuple[str, bytes]:
    with _opened(path) as (name, file):
        return name, file.read()


@contextmanager
def _opened(path: str) -> Iterator[tuple[str, IO[bytes]]]:
    """The input's name for messages, and a file that can be read twice, even if it was a pipe."""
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


def _first_of(readings: Sequence[Callable[[], T]]) -> T:
    """The first reading that succeeds. If all fail, the one that read furthest gives the error."""
    errors = []
    for reading in readings:
        try:
            return reading()
        except SourceError as error:
            errors.append(copy.copy(error))  # The copy holds no frames, and so no tree.
    raise max(errors, key=lambda error: (error.line, error.column))


def _read(compiler: Description, name: str, text: str, language: str) -> tuple[str, Node]:
    try:
        return language, compiler.read(text, language)
    except Exception as error:
        if isinstance(error, SourceError) or not (frames := users_frames(error)):
            raise
        cause = f"the reader raised {type(error).__name__}: {error}"
        raise Refusal(f"{frames}{name}: {cause}", located=True) from None
