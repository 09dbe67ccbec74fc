"""The names that a user can choose from."""

import os
from collections.abc import Collection
from typing import TypeVar

from stagewise.framework.errors import suggestion

T = TypeVar("T", str, int)

LANGUAGES = {"while": ".while", "toy": ".toy", "csc488": ".488", "c": ".c"}
TARGETS = ("vm", "wasm", "jvm", "sf4", "csc488")
LEVELS = (0, 1, 2)
SCHEMES = ("naive", "r", "b-labels", "b")


def language_of(path: str | os.PathLike[str]) -> str | None:
    """The source language that a file's extension names, in any letter case."""
    suffix = os.path.splitext(path)[1].lower()
    return next((name for name, known in LANGUAGES.items() if known == suffix), None)


def chosen(what: str, choice: T, known: Collection[T]) -> T:
    if choice not in known:
        names = [str(each) for each in known]
        hint = suggestion(str(choice), names) or f"; choose from {', '.join(names)}"
        raise ValueError(f"there is no {what} {choice!r}{hint}")
    return choice
