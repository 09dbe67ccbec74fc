"""Copies of inputs and results, so that one run cannot mutate those of another."""

import copy
import io
from collections import deque
from typing import Any


def snapshot(value: Any, copies: dict[int, Any] | None = None) -> Any:
    """Copy mutable containers deeply. Other objects stay, as they may be compared by identity."""
    copies = {} if copies is None else copies
    if id(value) in copies:
        return copies[id(value)]
    if type(value) is tuple:
        return tuple([snapshot(item, copies) for item in value])
    if not isinstance(value, list | dict | set | deque | bytearray | io.StringIO | io.BytesIO):
        return value
    new = copies[id(value)] = copy.copy(value)
    if isinstance(new, list | dict):
        for key, item in [*(new.items() if isinstance(new, dict) else enumerate(new))]:
            new[key] = snapshot(item, copies)
    return new
