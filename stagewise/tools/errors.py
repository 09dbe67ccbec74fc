"""The errors of the tools. Each message is for the user, and says what to change."""

from stagewise.framework import SchemaError, SourceError


class Refusal(Exception):
    """A tool cannot do as it was asked. `located` if the message starts with its place."""

    def __init__(self, message: str, located: bool = False) -> None:
        super().__init__(message)
        self.located = located


class FilterError(Refusal):
    """An outside program failed as a pass. The message starts with its name."""


class StudyError(Refusal):
    """A study cannot go on. A row that fails is no error: it has a status."""


class TargetError(Exception):
    """The program is valid, but the target cannot hold it, express it or be run here."""


class InvalidCode(TargetError):
    """The machine finds the code malformed, which is the fault of a pass and not of the program."""


def harmless(text: str) -> str:
    """A user's text with `?` for each character that could steer a terminal. Columns are kept."""
    return "".join(c if c.isprintable() or c in "\t\xa0" else "?" for c in text)


def install_hint(extra: str) -> str:
    return f"install it with `pip install '.[{extra}]'` in stagewise's source folder"


def check_version(what: str, found: object, known: int) -> None:
    if found != known:
        raise StudyError(f"{what} has format {found}; this release reads format {known}")


class FileError(SchemaError):
    """A fault in the text of a file that declares a pass."""

    def __init__(self, cause: SourceError, path: str, text: str) -> None:
        super().__init__(cause, path, text)
        self.cause, self.path, self.text = cause, path, text

    def __str__(self) -> str:
        return f"{self.path}:{self.cause}"
