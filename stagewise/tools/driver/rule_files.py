"""A file `NAME.rules` as a plugin: one optional pass, and lines that say where it stands."""

import re
from collections.abc import Callable
from pathlib import Path

from stagewise.framework import Language, Pipeline, SchemaError, SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.pickling import named
from stagewise.rules import ruleset
from stagewise.text import CHARACTERS, check_size, decode
from stagewise.tools.driver.pipelines import occurrences, stages_of
from stagewise.tools.errors import FileError

VERSION = "1"
USUAL_STAGE = "Core"

# A key and the words of its value, up to any comment. A line with `=>` before that is a rule.
_SETTING = re.compile(
    r"(?m)^[^\S\n]*+(version|stage|after)\b[^\S\n]*+"
    r"((?:[^\S\n]*+(?!(?<!\S)#|=>)\S)*+)[^\S\n]*+(?:#.*)?$"
)

Settings = dict[str, tuple[str, Span]]
LevelHint = Callable[[Callable[[Language], bool]], str]  # as `Recipe.level_hint`


class NoPlace(FileError):
    """The pipeline lacks the stage or the pass that a file asks for."""


def with_rules(path: str, passes: Pipeline, level_hint: LevelHint) -> Pipeline:
    with open(path, "rb") as file:
        text = decode(file.read(4 * (CHARACTERS + 2)))  # in any encoding, enough to pass the limit
    try:
        check_size(text)
        settings, rules = _split(text)
        try:
            index = _place(settings, passes, level_hint)
        except SourceError as error:
            raise NoPlace(error, path, text) from None
        stage = stages_of(passes)[index]
        name = re.sub(r"[^\w.-]+", "-", Path(path).stem)
        try:
            made = ruleset(stage, stage, rules, name=name, optional=True)
        except SourceError as error:
            raise _with_advice(error, stage, rules) from None
    except SourceError as error:
        raise FileError(error, path, text) from None
    # Files that ask for one place stand there in the order in which they are given.
    while index < len(passes) and passes[index].function.__module__ == __name__:
        index += 1
    return passes._insert(index, made)


def _with_advice(error: SourceError, stage: Language, rules: str) -> SourceError:
    """A user who writes `x + 0` for a stage with no notation is told how to write its nodes."""
    line = rules.split("\n")[error.line - 1]
    if stage._notation or "=>" not in line or re.search(r"\(\s*[A-Z]", line):
        return error
    advice = f"{stage.name} has no notation, so write each node as (Production field ...)"
    return SourceError(f"{error.message}; {advice}", error.span)


def _split(text: str) -> tuple[Settings, str]:
    """The settings, and the text with their lines blank, so that each rule keeps its line."""
    settings: Settings = {}
    for match in _SETTING.finditer(text):
        key, value = match.groups()
        at = Span(text.count("\n", 0, match.start()) + 1, match.start(2) - match.start() + 1)
        if key in settings:
            raise SourceError(f"`{key}` is given twice", at)
        if key == "version" and value != VERSION:
            known = f"this stagewise reads version {VERSION} of a rules file"
            raise SourceError(f"{known}, not {value[:100]!r}", at)
        settings[key] = value[:200], at  # no name is longer, and a message may quote it
    return settings, _SETTING.sub("", text)


def _narrows(stage: Language, name: str) -> bool:
    """Whether a file that asks for the stage `name` may stand at `stage`, a narrowing of it.

    That holds for stages with typed rules, since those build nothing that the narrowing lacks.
    """
    parent = stage.parent
    if not (parent and parent.name == name and stage <= parent):
        return False
    return bool(getattr(named(stage._semantics), "_ruleset", None))


def _place(settings: Settings, passes: Pipeline, level_hint: LevelHint) -> int:
    """The index for the new pass. By default it is where the tree is first in Core, or else 0."""
    names = [stage.name for stage in stages_of(passes)]
    stage, at = settings.get("stage", (USUAL_STAGE if USUAL_STAGE in names else names[0], None))
    if stage not in names:
        names = [stage if _narrows(each, stage) else each.name for each in stages_of(passes)]
    if stage not in names:
        hint = level_hint(lambda each: each.name == stage or _narrows(each, stage))
        hint = hint or suggestion(stage, names) or "; the command `languages` lists them"
        raise SourceError(f"this pipeline has no stage {stage[:100]!r}{hint}", at)
    if "after" not in settings:
        return names.index(stage)
    name, at = settings["after"]
    try:
        places = [passes._end(each.name) for each in occurrences(name, passes)]
    except SchemaError as error:
        raise SourceError(str(error), at) from None
    for index in places:
        if "stage" not in settings or names[index] == stage:
            return index
    raise SourceError(f"{name} gives {names[places[0]]}, not {stage}", at)
