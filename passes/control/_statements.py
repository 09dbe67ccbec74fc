"""TS, the scheme for statements that `naive`, `r` and `b-labels` share."""

from collections.abc import Callable

from stagewise import scheme
from stagewise.languages import syntax as s
from stagewise.languages.invariants import ENDINGS
from stagewise.passes.control._code import Code, Point


class Translation(Code):
    """One procedure's code. `unless(p, point, code)` must jump to `point` just if `p` is false."""

    def __init__(self, unless: Callable[[s.Expr, Point, "Translation"], None]) -> None:
        super().__init__()
        self.unless = unless
        self.exits: dict[str, Point] = {}

    def statements(self, body: s.Body) -> None:
        for stmt in body:
            TS(stmt, self)

    def procedure(self, procedure: s.Procedure) -> s.Procedure:
        self.statements(procedure.body)
        body = self.body()
        ends = body and isinstance(body[-1], ENDINGS)
        return procedure.replace(body=body if ends else (*body, s.Return()))


@scheme()
def TS(stmt: s.Stmt, code: Translation) -> None:
    """An unconditional statement is its own code."""
    code.emit(stmt)


@TS.case
def _if(stmt: s.If, code: Translation) -> None:
    """TS[if p then a else b] = unless p goto E; TS[a]; JUMP F; E: TS[b]; F:"""
    E, F = Point(), Point()
    code.unless(stmt.test, E, code)
    code.statements(stmt.then)
    if stmt.orelse:
        code.jump(F)
    code.place(E)
    code.statements(stmt.orelse)
    code.place(F)


@TS.case
def _labelled(stmt: s.Labelled, code: Translation) -> None:
    """TS[x: s] = x: TS[s]; N:"""
    code.exits[stmt.name] = N = Point()
    code.place(Point(stmt.name))
    code.statements(stmt.body)
    code.place(N)


@TS.case
def _leave(stmt: s.Leave, code: Translation) -> None:
    """TS[leave x] = JUMP N"""
    code.jump(code.exits[stmt.label])


@TS.case
def _redo(stmt: s.Redo, code: Translation) -> None:
    """TS[redo x] = JUMP x"""
    code.jump(Point(stmt.label))


@TS.case
def _label(stmt: s.Label, code: Translation) -> None:
    code.place(Point(stmt.name))
