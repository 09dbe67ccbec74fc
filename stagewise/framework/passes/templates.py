"""Generated functions that differ only in their globals, so that their text is compiled once."""

import types
from functools import cache
from typing import Any

from stagewise.framework.nodes.constructor import define


def instance(parameters: str, body: tuple[str, ...], names: dict[str, Any]) -> Any:
    """The code is copied, since Python tunes each code object to the globals that it last saw."""
    return types.FunctionType(_code(parameters, body).replace(), names)


@cache
def _code(parameters: str, body: tuple[str, ...]) -> types.CodeType:
    code: types.CodeType = define("_entry", parameters, list(body), {}).__code__
    return code
