"""An outside program as a pass: it reads a program on standard input, and writes another."""

import os
import re
import shlex
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from stagewise.framework import Node, Pass, Pipeline, SourceError, transform
from stagewise.processes import Ending, run_to_end
from stagewise.text import decode
from stagewise.tools.checking.patience import Stalled
from stagewise.tools.driver.description import Description
from stagewise.tools.errors import FilterError, Refusal, harmless
from stagewise.tools.interpreting import patience_for

MOST_OUTPUT = 1 << 27  # bytes
SHOWN = 20  # lines of standard error, the last


class Hung(FilterError, Stalled):
    """The filter did not end in time."""


def filter_passes(
    commands: Sequence[str], compiler: Description, seconds: float | None
) -> Pipeline:
    """A pass for each command. With no `seconds`, each has as long as `check` gives a pass."""
    pairs = zip(commands, names_of(commands), strict=True)
    return Pipeline(*[_pass(command, name, compiler, seconds) for command, name in pairs])


def _pass(command: str, name: str, compiler: Description, seconds: float | None) -> Pass:
    words = words_of(command)
    if not shutil.which(words[0]):
        hint = "; is it executable?" if os.path.isfile(words[0]) else ""
        raise Refusal(f"the filter {command!r} cannot start: {words[0]!r} is no program{hint}")
    applied = _Filter(words, name, compiler, seconds)

    def function(tree: Node) -> Node:
        return applied(tree)

    function.__doc__ = f"The filter {shlex.join(words)}"
    function.is_outside = True  # type: ignore[attr-defined]
    return transform(compiler.first_stage(), name=name, optional=True)(function)


def words_of(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise Refusal(f"the filter {command!r} is no command: {str(error).lower()}") from None
    if not words or "\0" in command:
        raise Refusal("a filter is a command, as in --filter 'python3 my_pass.py'")
    if "|" in words:
        raise Refusal("a filter is run with no shell; give each part of a pipe its own --filter")
    return words


def names_of(commands: Sequence[str]) -> list[str]:
    """A name for each filter: its script's, and also its arguments if two share a script."""
    parts = {command: _from_script(words_of(command)) for command in commands}
    shared = Counter([script for script, *_ in parts.values()])
    texts = [
        " ".join(parts[each][: None if shared[parts[each][0]] > 1 else 1]) for each in commands
    ]
    return [re.sub(r"[^\w.]+", "-", text) for text in texts]


def _from_script(words: list[str]) -> list[str]:
    """The name of the script, as in `python3 lvn.py`, or else of the program; then what follows."""
    is_script = "." in os.path.basename(words[0]).rstrip("0123456789.")
    scripts = (
        at
        for at, (before, word) in enumerate(pairwise(words), 1)
        if os.path.isfile(word) or word.endswith(".py") or before == "-m"
    )
    at = 0 if is_script else next(scripts, 0)
    return [os.path.basename(words[at]), *words[at + 1 :]]


def moved(command: str, move: Callable[[str], str]) -> str:
    """The command with `move` applied to the folder of each relative path in it.

    A word is taken for a path if it names a file, either as it stands or once it is moved.
    """
    words = words_of(command)
    for index, word in enumerate(words):
        if os.path.isabs(word) or (index == 0 and os.sep not in word):  # a program on the PATH
            continue
        # `move` may resolve links, and a virtual environment's `python` works only as a link.
        folder, name = os.path.split(word)
        new = os.path.join(move(folder or "."), name)
        if os.path.isfile(word) or os.path.isfile(new):
            new = os.path.normpath(new)
            words[index] = new if index or os.sep in new else os.path.join(".", new)
    return shlex.join(words)


class _Filter:
    def __init__(
        self, words: list[str], name: str, compiler: Description, seconds: float | None
    ) -> None:
        self.words, self.name, self.compiler, self.seconds = words, name, compiler, seconds
        # The files that the program reads may have changed, so a study must measure it anew.
        self.identity = os.urandom(16)

    def __call__(self, tree: Node) -> Node:
        data = self.compiler.for_filter(tree).encode()
        seconds, errors = self.seconds or patience_for(data.count(b"\n")), bytearray()
        try:
            ending = run_to_end(self.words, data, errors, seconds, MOST_OUTPUT)
        except Stalled as stalled:
            raise Hung(self._blame(str(stalled), errors)) from None
        except TimeoutError:
            deed = f"did not finish within {seconds:.3g} seconds"
            raise Hung(self._blame(deed, errors)) from None
        except OSError as error:
            raise FilterError(self._blame(f"could not start: {error.strerror}", errors)) from None
        if failure := _failure(ending):
            raise FilterError(self._blame(failure, errors))
        text = decode(ending.output)
        try:
            return self.compiler.from_filter(text, tree)
        except SourceError as error:
            shown = "".join(text.split("\n")[error.line - 1 : error.line])[error.column - 1 :]
            deed = f"wrote an ill-formed program: {error}\n  {harmless(shown[:100])}"
            raise FilterError(self._blame(deed, errors)) from None

    def _blame(self, deed: str, errors: bytearray) -> str:
        lines = errors.decode(errors="replace").rstrip().splitlines()[-SHOWN:]
        said = "".join([f"\n  {harmless(line[:300])}" for line in lines])
        return f"{self.name} {deed}" + (said and f"\nits standard error:{said}")


def _failure(ending: Ending) -> str | None:
    if len(ending.output) > MOST_OUTPUT:
        return f"wrote more than {MOST_OUTPUT >> 20} MB"
    if ending.code:
        return f"failed with {'exit code' if ending.code > 0 else 'signal'} {abs(ending.code)}"
    return None if ending.output.strip() else "wrote nothing"
