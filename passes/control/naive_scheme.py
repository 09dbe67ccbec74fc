"""Conditions as values."""

from stagewise import rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.loopless import Loopless
from stagewise.passes.analyses.frames import slot_count
from stagewise.passes.control._code import Point
from stagewise.passes.control._statements import Translation


@transform(Loopless, Linear)
def naive_scheme(program: s.Program) -> s.Program:
    """if p then a else b  =>  if TE[p] == 0 goto E; a; goto F; E: b; F:

    TE[if p then q else r] = if p then t := TE[q] else t := TE[r]; t
    """
    return _procedure(program)


@rule
def _procedure(procedure: s.Procedure) -> s.Procedure:
    # One temporary serves every condition, since each value is tested as soon as it is made.
    t = slot_count(procedure) if procedure.contains(s.Cond) else 0

    def unless(p: s.Expr, point: Point, code: Translation) -> None:
        code.emit(s.Branch("==", TE(p, code), s.FALSE, point.label))

    def TE(e: s.Expr, code: Translation) -> s.Expr:
        match e:
            case s.Not(p):
                return e.replace(operand=TE(p, code))
            case s.Seq(body, p):
                code.statements(body)
                return TE(p, code)
            case s.Cond(p, q, r):
                E, F = Point(), Point()
                unless(p, E, code)
                store(TE(q, code), code)
                code.jump(F)
                code.place(E)
                store(TE(r, code), code)
                code.place(F)
                return s.Slot(t)
        return e

    def store(value: s.Expr, code: Translation) -> None:
        if value != s.Slot(t):
            code.emit(s.Assign(s.Slot(t), value))

    return Translation(unless).procedure(procedure)
