"""The two ends of a compiler: the languages that it reads, and the targets that it writes."""

import os
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

from stagewise.files import StrPath
from stagewise.framework import Pipeline, SchemaError
from stagewise.framework.nodes.annotations import signature
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.stages.language import Interpreter

T = TypeVar("T")

STUDY_STEPS = 200_000_000
COLUMNS = (
    "program", "configuration", "status",
    "instructions", "jumps", "size", "compile_seconds",
    "blamed", "message",
)  # fmt: skip


class Frontend:
    """A source language. `read` gives the tree of a text, and `show` the text of a tree.

    `generate(random)` gives a program, as text or as a tree. It may also take `size` and `config`.
    """

    def __init__(
        self,
        read: Callable[[str], Any],
        *,
        suffixes: Sequence[str] = (),
        show: Callable[[Any], str] | None = None,
        generate: Callable[..., Any] | None = None,
    ) -> None:
        self.read, self.show, self.generate = read, show, generate
        self.suffixes = [*map(_suffix, [suffixes] if isinstance(suffixes, str) else suffixes)]


class Format:
    """A kind of file that holds compiled code. `-S` chooses the one that is `assembly` text.

    `write(tree)` gives bytes or text, and may also take the file's `name`, less its suffix. `read`
    is its inverse. The tree is the pipeline's output, or else the input of the pass `before`.
    """

    _is_text = False  # though it is no assembly
    _opening: str | None = None  # how its text starts, if it has no `read`

    def __init__(
        self,
        suffix: str,
        write: Callable[..., bytes | str],
        read: Callable[[Any], Any] | None = None,
        *,
        assembly: bool = False,
        before: str | None = None,
    ) -> None:
        self.suffix, self.write, self.read = _suffix(suffix), write, read
        self.assembly, self.before = assembly, before


class Target:
    """What becomes of a pipeline's output.

    `execute` runs it in place of the last stage's interpreter, and is called like one.
    `trace(write_line)` gives an interpreter that shows each step. `counts` names what every run
    counts in its meter. If only code with counters does that, `counting(passes)` gives the passes
    that make such code. A study gives a run at most `steps` steps, or with `None` no meter at all,
    and takes `size(tree)` for the size of the code.
    """

    def __init__(
        self,
        *,
        execute: Interpreter | None = None,
        formats: Sequence[Format] = (),
        trace: Callable[[Callable[[str], None]], Interpreter] | None = None,
        counts: Sequence[str] = ("instructions",),
        steps: int | None = STUDY_STEPS,
        size: Callable[[Any], int] | None = None,
        counting: Callable[[Pipeline], Pipeline] | None = None,
    ) -> None:
        self.execute, self.formats, self.trace = execute, tuple(formats), trace
        self.counts, self.steps, self.size, self.counting = tuple(counts), steps, size, counting


def offering(function: Callable[..., T], *arguments: Any, **offered: Any) -> T:
    """Call a user's function with just those keywords that it names, so that more can be added."""
    try:
        named = signature(function).parameters
    except ValueError:  # some of Python's own functions do not tell
        return function(*arguments)
    return function(*arguments, **{key: value for key, value in offered.items() if key in named})


def suffix_of(path: StrPath) -> str:
    """Extensions match in any letter case."""
    return os.path.splitext(path)[1].lower()


def chosen(what: str, choice: T, known: Collection[T]) -> T:
    if choice not in known:
        names = [str(each) for each in known]
        hint = "" if str(choice) in names else suggestion(str(choice), names)
        hint = hint or f"; choose from {', '.join(names)}" * bool(names)
        raise ValueError(f"there is no {what} {choice!r}{hint}")
    return choice


def _suffix(text: str) -> str:
    if not isinstance(text, str) or not text or suffix_of(f"name{text}") != text.lower():
        raise SchemaError(f"a suffix is a dot and a word, such as '.scm', not {text!r}")
    return text.lower()
