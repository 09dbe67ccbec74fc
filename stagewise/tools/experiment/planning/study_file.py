"""A study from TOML, or from the manifest of an earlier run. A mistake raises `SourceError`."""

import json
import os
import re
import tomllib
from typing import Any

from stagewise.framework import SourceError, Span
from stagewise.framework.stages.characters import unexpected
from stagewise.text import decode
from stagewise.tools.driver.description import Description
from stagewise.tools.errors import check_version
from stagewise.tools.experiment.planning.keys import BadKey, study_from
from stagewise.tools.experiment.planning.study import MANIFEST_VERSION, Study


def is_study(path: str) -> bool:
    """A JSON file may also be a program, which lists its functions where a manifest has a study."""
    if not (path.lower().endswith(".json") and os.path.isfile(path)):
        return path.lower().endswith((".toml", ".json"))
    with open(path, "rb") as file:
        first = re.search(r'"(study|functions)"\s*:', decode(file.read(1 << 16)))
    return not first or first[1] == "study"


def read_study(compiler: Description, text: str, path: str) -> Study:
    """Paths in the study start from its own folder."""
    try:
        keys = _recorded(text, path) if path.lower().endswith(".json") else _toml(text)
        study = study_from(compiler, keys)
    except BadKey as error:
        raise SourceError(str(error), _place(text, error.keys)) from None
    except RecursionError:
        raise SourceError("this is nested too deep to be a study") from None
    return study.moved(lambda each: os.path.join(os.path.dirname(path), each))


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        message, lines = str(error).partition(" (at ")[0], text.split("\n")
        place = re.search(r"at line (\d+), column (\d+)", str(error))
        line, column = map(int, place.groups()) if place else (len(lines), len(lines[-1]) + 1)
        character = lines[line - 1][column - 1 : column]
        message = (
            message[:1].lower() + message[1:] if character.isascii() else unexpected(character)
        )
        raise SourceError(message, Span(line, column)) from None


def _recorded(text: str, path: str) -> dict[str, Any]:
    try:
        found = json.loads(text)
    except json.JSONDecodeError as error:
        raise SourceError(error.msg.lower(), Span(error.lineno, error.colno)) from None
    except ValueError:
        raise SourceError("a number here has too many digits") from None
    if not (isinstance(found, dict) and isinstance(found.get("study"), dict)):
        raise SourceError("this is not the manifest of a study")
    check_version(path, found.get("version"), MANIFEST_VERSION)
    keys: dict[str, Any] = found["study"]
    return keys


def _place(text: str, keys: tuple[str, ...]) -> Span:
    """Neither reader keeps positions, so each key is looked for after the one that holds it."""
    bare, at = re.sub(r"(?m)^\s*#.*|\s#.*", lambda m: re.sub(".", " ", m[0]), text), 0
    for key in keys:
        pattern = rf"(?<![\w-]){re.escape(key)}(?=[\"']?\s*[=:.\]])"
        if found := re.compile(pattern).search(bare, at):
            at = found.start()
    return Span(text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at))
