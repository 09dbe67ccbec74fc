"""Which `|` joins two arms, and which is the bitwise operator.

In `a: x := 1 | b: y := 2`, only the `:` after `b` shows that the `|` joins arms, and that is
further than the parser can see. So each such `|` becomes `;` beforehand, which keeps the line and
column of every token.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TypeVar

from stagewise import SourceError, Span
from stagewise.languages.sources.limits import NESTING

T = TypeVar("T")

_AHEAD = 1 << 16  # characters: how far the `:` may be from its `|`
_WORD = re.compile(
    r"""//.* | \{[^}]*\}?
      | ( "(?:[^"\\\n]|\\.)*+"? | '(?:[^'\\\n]|\\.)' | \w+ | [:!]= | => | \|\| | \S )""",
    re.VERBOSE,
)
_WITH_ARMS = frozenset(["case", "select", "do"])
_OPENING = _WITH_ARMS | {"(", "[", "begin", "loop"}
_CLOSING = frozenset([")", "]", "end", "od", "endselect"])
_BEFORE_DO = frozenset(["while", "times", "for"])
_EITHER = frozenset("-*(")  # these can go on with an expression, or start a guard
_INFIX = frozenset(["or", "orelse", "and", "andalso", "div", "mod", "to", "then", "else", "of"])
_PREFIX = _BEFORE_DO | {"if", "not", "print", "return", "call", "goto", "leave", "redo", "exit"}


@dataclass
class _Construct:
    """A construct that is open, such as a `case`, and how far the text has come in it."""

    has_arms: bool
    in_arm: bool = False  # past a guard's `:`
    awaits_do: bool = False
    ends: list[int] = field(default_factory=list)  # where the arm may end, if a `:` is coming


def with_arms_separated(parse: Callable[[str], T], text: str) -> T:
    """Parse the text, with `;` for each `|` that joins arms.

    At first only the start of the text is scanned, so that an early error in a huge file is found
    quickly. After an error the scan goes further, and the parse is retried if that changed any text
    up to the error.
    """
    separated = _separate(text, _AHEAD)
    while True:
        try:
            return parse(separated)
        except SourceError as error:
            lines = re.match(rf"(?:.*+\n){{{max(error.line - 1, 0)}}}+", text)
            reached = error.column + (lines.end() if lines else 0)
            previous, separated = separated, _separate(text, 2 * reached + _AHEAD)
            if separated[: reached + 1] == previous[: reached + 1]:
                raise


def _separate(text: str, reach: int) -> str:
    """The text with `;` for each `|` that joins arms, as far as `reach`."""
    bars = sorted(_separators(text, reach)) if "|" in text[:reach].replace("||", "") else []
    return ";".join([text[start + 1 : end] for start, end in pairwise([-1, *bars, len(text)])])


def _separators(text: str, reach: int) -> Iterator[int]:
    constructs, previous, gap = [_Construct(False)], ";", 0
    for found in _WORD.finditer(text):
        if found.start() > reach:
            return
        if found[1] is None:
            continue
        word, here, at = found[1].lower(), constructs[-1], found.start()
        if word == ";" or (here.in_arm and _ends_operand(previous) and _starts_operand(word)):
            here.in_arm, here.ends = False, []
        elif (word == "|" and here.in_arm) or (
            here.ends and word in _EITHER and _ends_operand(previous) and "\n" in text[gap:at]
        ):
            here.ends.append(at)
        if word in (":", "=>"):
            if len(here.ends) > 1:
                raise _ambiguous(text, here.ends[-1])
            yield from here.ends
            here.in_arm, here.ends = here.has_arms, []
        elif word in ("then", "else", "otherwise") or (word == "do" and here.awaits_do):
            yield from here.ends[-1:] if (previous, word) == ("|", "otherwise") else ()
            here.awaits_do, here.ends = False, []
        elif word in _BEFORE_DO:
            here.awaits_do = True
        elif word in _OPENING:
            constructs.append(_Construct(word in _WITH_ARMS))
        elif word in _CLOSING and len(constructs) > 1:
            constructs.pop()
        if len(constructs) > 4 * NESTING:  # the parser will have given up by here
            return
        previous, gap = word, found.end()


def _ends_operand(word: str) -> bool:
    return word in _CLOSING or (_is_value(word) and word not in _PREFIX)


def _starts_operand(word: str) -> bool:
    return word in ("not", "!", "@", "case") or _is_value(word)


def _is_value(word: str) -> bool:
    is_keyword = word in _INFIX or word in _OPENING or word in _CLOSING or word == "otherwise"
    return not is_keyword and (word[0].isalnum() or word[0] in "'\"")


def _ambiguous(text: str, end: int) -> SourceError:
    at = Span(text.count("\n", 0, end) + 1, end - text.rfind("\n", 0, end))
    message = "the arm could end here or at an earlier '|': join the arms with ';'"
    return SourceError(message, at=at)
