"""Source text to Surface, and back. Only the language in use is loaded."""

import importlib
import keyword
from types import ModuleType

from stagewise import SourceError, Span, deep
from stagewise.languages.sources.limits import TOO_DEEP, check_program
from stagewise.languages.syntax import Program
from stagewise.text import check_size, normalise
from stagewise.tools.driver.parts import chosen

LANGUAGES = {"while": ".while", "toy": ".toy", "csc488": ".488", "c": ".c"}


def read(text: str, language: str = "while") -> Program:
    """Parse and check a program. A fault in it raises `SourceError`."""
    if not isinstance(text, str):
        raise TypeError(f"read() takes the program's text as a str, not {type(text).__name__}")
    reader = _module(language, "reader")
    text = normalise(text)
    check_size(text)
    with deep():
        try:
            program: Program = reader.read(text)
        except RecursionError:  # a reader may walk its tree before it is measured
            raise SourceError(TOO_DEEP, at=Span(1, 1)) from None
        check_program(program)
    return program


def show(program: Program, language: str) -> str:
    """Source that `read` takes back. `ValueError` if the language cannot express the program."""
    printer = _module(language, "printer")
    with deep():
        text: str = printer.show(program)
    return text


def _module(language: str, part: str) -> ModuleType:
    folder = chosen("language", language, LANGUAGES) + "_" * keyword.iskeyword(language)
    return importlib.import_module(f"stagewise.languages.sources.{folder}.{part}")
