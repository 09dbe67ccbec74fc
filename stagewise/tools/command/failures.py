"""Every failure becomes one message on standard error, and an exit code."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from stagewise.framework import LimitError, SchemaError, SourceError
from stagewise.framework.nodes.errors import SourceWarning
from stagewise.tools.errors import FileError, Refusal, TargetError, harmless
from stagewise.tools.interpreting import WrongInputs
from stagewise.tracebacks import users_frames

INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
EXCERPT = 100
_PIECE = 1 << 16  # characters
_LONG_WORD = re.compile(r"(\w{200})\w++")


def reported(command: Callable[[], int], name: str) -> int:
    try:
        return command()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        for stream in (sys.stdout, sys.stderr):  # or Python would complain as it flushes them
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return PIPE_CLOSED
    except Exception as error:
        print(message_for(error, name), file=sys.stderr)
        return 1


@contextmanager
def without_exits(name: str) -> Iterator[None]:
    """A plugin's `sys.exit(0)` must not pass for the command's own success."""
    try:
        yield
    except SystemExit as stop:
        message = f"{name}: your code tried to end the process, with {stop!r}{_notes(stop)}"
        raise Refusal(users_frames(stop) + message, located=True) from None


def _notes(error: BaseException) -> str:
    return "".join(f" ({note})" for note in getattr(error, "__notes__", ()))


def message_for(error: Exception, name: str) -> str:
    """`name` is the compiler's, and starts a message that has no place."""
    notes = _notes(error)
    frames = users_frames(error)
    match error:
        case Refusal(located=True):
            return str(error)
        case FileError(cause=cause, path=path, text=text):
            return _in_file(cause, path, text)
        case WrongInputs():
            return f"{name}: {error}; a Compiler gets those from `read_input`"
        case Refusal() | TargetError() | LimitError():  # These are no bugs, so they get no frames.
            return f"{name}: {error}"
        case SchemaError() | SourceError():
            return f"{frames}{name}: {error}"
        case OSError(filename=str(path), strerror=str(cause)) if not frames:
            return f"{name}: {path}: {cause}"
        case SyntaxError(filename=str(path)):
            return _located(path, error.lineno or 1, error.offset or 1, error.msg, error.text or "")
        case _ if frames:
            return f"{frames}{name}: {type(error).__name__}: {error}{notes}"
        case OSError():
            return f"{name}: {error.strerror or error}"
        case MemoryError():
            return f"{name}: out of memory"
    return f"{name}: internal error: {type(error).__name__}: {error}{notes}"


@contextmanager
def within(path: str, text: str = "") -> Iterator[None]:
    """Report a `SourceError` as `FILE:LINE:COLUMN: message`, with the line and a caret."""
    try:
        with _warnings_located(path):
            yield
    except SourceError as error:
        raise Refusal(_in_file(error, path, text), located=True) from None


def _in_file(error: SourceError, path: str, text: str) -> str:
    if not error.line:
        return f"{path}: {error.message}"
    line = _line(text, error.line, error.column + EXCERPT)
    own = _located(path, error.line, error.column, _LONG_WORD.sub(r"\1...", error.message), line)
    return "\n".join([own, *(_in_file(each, path, text) for each in error.others)])


def _line(text: str, number: int, width: int) -> str:
    """The start of a line. The text may be huge, so only the piece that holds it is split."""
    for start in range(0, len(text), _PIECE):
        if (ends := text.count("\n", start, start + _PIECE)) >= number - 1:
            piece = text[start : start + _PIECE + width]
            return piece.split("\n", number)[number - 1][:width]
        number -= ends
    return ""


@contextmanager
def _warnings_located(path: str) -> Iterator[None]:
    usual = warnings.showwarning

    def show(message: Warning | str, *details: Any) -> None:
        if isinstance(message, SourceWarning):
            place = f"{path}:{message.line}:{message.column}"
            print(f"{place}: warning: {message.message}", file=sys.stderr)
        else:
            usual(message, *details)

    with warnings.catch_warnings():
        warnings.simplefilter("always", SourceWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _located(path: str, line: int, column: int, message: str, text: str) -> str:
    start = max(0, column - 1 - EXCERPT // 2) if len(text) > EXCERPT else 0
    excerpt = harmless(text.rstrip("\n")[start : start + EXCERPT])
    indent = "".join(c if c == "\t" else " " for c in excerpt[: column - 1 - start])
    return f"{path}:{line}:{column}: {message}\n{excerpt}\n{indent}^"
