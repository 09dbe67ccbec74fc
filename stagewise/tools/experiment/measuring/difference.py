"""Where two results first differ, in a message that is short however long they are."""

import dataclasses
from typing import Any

BEFORE, AFTER = 60, 30  # characters shown around a difference
LONGEST = 80  # characters of a value that is shown whole


def difference(expected: Any, actual: Any, place: str = "") -> str:
    """Such as `stdout, line 9, column 2: expected '12', not '13'`. Each field has its say."""
    spelled = repr(expected), repr(actual)
    if type(expected) is type(actual) and spelled[0] != spelled[1]:
        if isinstance(expected, str | bytes):
            return _texts(expected, actual, place)
        if pairs := _differing(expected, actual):
            return "; ".join(difference(a, b, place + step) for step, a, b in pairs)
    if max(map(len, spelled)) > LONGEST:
        at = _common(*spelled)
        spelled = _around(spelled[0], at), _around(spelled[1], at)
        place += f", character {at + 1:,}" * (at > 0)
    return _message(place, *spelled)


def _differing(expected: Any, actual: Any) -> list[tuple[str, Any, Any]]:
    """The fields of a record that differ, or the first item of a sequence, or else its length."""
    if dataclasses.is_dataclass(expected):
        names = [field.name for field in dataclasses.fields(expected) if field.repr]
        pairs = [(f".{name}", getattr(expected, name), getattr(actual, name)) for name in names]
        return [(step, a, b) for step, a, b in pairs if repr(a) != repr(b)]
    if isinstance(expected, list | tuple):
        for index, (a, b) in enumerate(zip(expected, actual, strict=False)):
            if repr(a) != repr(b):
                return [(f"[{index}]", a, b)]
        return [(", length", len(expected), len(actual))]
    return []


def _texts(expected: Any, actual: Any, place: str) -> str:
    if isinstance(expected, bytes):
        expected, actual = expected.decode("latin-1"), actual.decode("latin-1")
    at = _common(expected, actual)
    line, start = expected.count("\n", 0, at) + 1, expected.rfind("\n", 0, at) + 1
    place += f", line {line:,}, column {at - start + 1:,}"
    return _message(
        place, *(repr(_around(text[start:], at - start)) for text in (expected, actual))
    )


def _common(first: str, second: str) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(first), len(second)))


def _around(text: str, at: int) -> str:
    start, end = max(0, at - BEFORE), at + AFTER
    return "..." * (start > 0) + text[start:end] + "..." * (end < len(text))


def _message(place: str, expected: str, actual: str) -> str:
    return f"{place.lstrip('., ')}: " * bool(place) + f"expected {expected}, not {actual}"
