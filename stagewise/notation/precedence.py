"""Precedence: each way gets a level, and each operand the least level that needs no parentheses."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from stagewise.framework import SchemaError
from stagewise.notation.ways import Gap, Leaf, Piece, Place, Way

SIDES = ("left", "right", "none")


class Level(NamedTuple):
    height: int
    side: str


def levels(precedence: Iterable[Sequence[Any]]) -> dict[object, Level]:
    """The level of each operator and production that is named, from 1 up."""
    found: dict[object, Level] = {}
    for height, row in enumerate(precedence, 1):
        is_row = isinstance(row, tuple | list) and len(row) > 1 and row[0] in SIDES
        if not (is_row and all(isinstance(each, str | type) for each in row)):
            raise SchemaError(
                f"a row of precedence is 'left', 'right' or 'none', and then operators or "
                f"productions, as in ('left', '+', '-'); not {row!r}"
            )
        for each in row[1:]:
            if each in found:
                raise SchemaError(f"{getattr(each, '__name__', each)!r} has two precedences")
            found[each] = Level(height, row[0])
    return found


def ranked(production: type, way: Way, table: Mapping[object, Level]) -> Way:
    """A production's level binds the operands at its ends, and an operator's those beside it."""
    pieces = [*way.pieces]
    solid = [n for n, each in enumerate(pieces) if each is not Gap.SPACE]
    operators = [k for k, n in enumerate(solid) if type(pieces[n]) is str and pieces[n] in table]
    if production in table:
        level, left, right = table[production], solid[:1], solid[-1:]
    elif operators:
        k = operators[0]
        level, left, right = table[pieces[solid[k]]], solid[:k][-1:], solid[k + 1 :][:1]
    else:
        return way
    is_open = False
    for side, operands in (("left", left), ("right", right)):
        for n in operands:
            if bound := _bound(pieces[n], level.height + (level.side != side)):
                pieces[n] = bound
                is_open |= n in (solid[0], solid[-1])
    return way._replace(pieces=tuple(pieces), level=level.height if is_open else way.level)


def _bound(piece: Piece, least: int) -> Place | None:
    if isinstance(piece, Place) and isinstance(piece.filling, Leaf) and piece.filling.nodes:
        return Place(piece.part, replace(piece.filling, least=least))
    return None
