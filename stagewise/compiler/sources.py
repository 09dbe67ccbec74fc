"""Source text to Surface or Bril, and back. Only the language in use is loaded."""

import importlib
import keyword
from collections.abc import Mapping
from types import ModuleType
from typing import Any, Literal, overload

from stagewise import Node, SourceError, Span, deep
from stagewise.languages.sources.limits import TOO_DEEP, check_program
from stagewise.languages.syntax import Program
from stagewise.passes.config import BRIL
from stagewise.text import check_size, normalise
from stagewise.tools.driver.parts import chosen

LANGUAGES = {"while": ".while", "toy": ".toy", "csc488": ".488", "c": ".c"}
EVERY_LANGUAGE = [*LANGUAGES, BRIL]  # Bril is never guessed from a program's text

Defines = Mapping[str, object]


@overload
def read(text: str, language: Literal["bril"]) -> Any: ...
@overload
def read(text: str, language: str = "while", *, defines: Defines | None = None) -> Program: ...
def read(text: str, language: str = "while", *, defines: Defines | None = None) -> Any:
    """Parse and check a program. A fault in it raises `SourceError`.

    `defines` are macros for C, as `-D` gives them. The other languages have none, and ignore it.
    """
    if not isinstance(text, str):
        raise TypeError(f"read() takes the program's text as a str, not {type(text).__name__}")
    reader = _module(language, "reader")
    text = normalise(text)
    check_size(text)
    with deep():
        try:
            program = (
                reader.read(text, defines) if defines and language == "c" else reader.read(text)
            )
        except RecursionError:  # a reader may recurse too deep before `check_program` can object
            raise SourceError(TOO_DEEP, at=Span(1, 1)) from None
        if isinstance(program, Program):
            check_program(program)
    return program


def show(program: Node, language: str) -> str:
    """Source that `read` takes back. `ValueError` if the language cannot express the program."""
    printer = _module(language, "printer")
    if is_bril(program) != (language == BRIL):
        raise ValueError(f"{language} cannot express this program")
    with deep():
        text: str = printer.show(program)
    return text


def is_bril(tree: object) -> bool:
    """Whether a tree is of Bril. The answer does not import Bril, so other programs start fast."""
    return type(tree).__module__.startswith("stagewise.languages.bril.")


def _module(language: str, part: str) -> ModuleType:
    folder = chosen("language", language, EVERY_LANGUAGE) + "_" * keyword.iskeyword(language)
    return importlib.import_module(f"stagewise.languages.sources.{folder}.{part}")
