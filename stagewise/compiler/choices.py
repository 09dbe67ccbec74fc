"""The names that a user can choose from."""

import os
from collections.abc import Collection
from typing import NamedTuple, TypeVar

from stagewise.framework.nodes.errors import suggestion

T = TypeVar("T", str, int)


class Suffixes(NamedTuple):
    artifact: str
    assembly: str


LANGUAGES = {"while": ".while", "toy": ".toy", "csc488": ".488", "c": ".c"}
SUFFIXES = {
    "vm": Suffixes(".swb", ".sws"),
    "wasm": Suffixes(".wasm", ".wat"),
    "jvm": Suffixes(".class", ".j"),
    "sf4": Suffixes(".sfo", ".sf4"),
    "csc488": Suffixes(".488i", ".488s"),
}
TARGETS = tuple(SUFFIXES)
LEVELS = (0, 1, 2)
SCHEMES = ("naive", "r", "b-labels", "b")


def suffix_of(path: str | os.PathLike[str]) -> str:
    """Extensions match in any letter case."""
    return os.path.splitext(path)[1].lower()


def language_of(path: str | os.PathLike[str]) -> str | None:
    """The source language that a file's extension names."""
    return next((name for name, known in LANGUAGES.items() if known == suffix_of(path)), None)


def target_of(path: str | os.PathLike[str]) -> str | None:
    """The target whose artifacts or assembly text have a file's extension."""
    return next((name for name, known in SUFFIXES.items() if suffix_of(path) in known), None)


def chosen(what: str, choice: T, known: Collection[T]) -> T:
    if choice not in known:
        names = [str(each) for each in known]
        hint = "" if str(choice) in names else suggestion(str(choice), names)
        hint = hint or f"; choose from {', '.join(names)}"
        raise ValueError(f"there is no {what} {choice!r}{hint}")
    return choice
