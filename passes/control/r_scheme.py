"""Richards' scheme for conditions. The letters are those of the printed rules."""

from stagewise import rule, scheme, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.loopless import Loopless
from stagewise.passes.control._code import Point
from stagewise.passes.control._statements import Translation


@transform(Loopless, Linear)
def r_scheme(program: s.Program) -> s.Program:
    """if p then a else b  =>  R[p] E false; a; goto F; E: b; F:

    R[p] l b jumps to l if the truth of p is b, and otherwise falls through.
    """
    return _procedure(program)


@rule
def _procedure(procedure: s.Procedure) -> s.Procedure:
    return Translation(lambda p, E, code: R(p, E, False, code)).procedure(procedure)


@scheme()
def R(v: s.Expr, to: Point, b: bool, code: Translation) -> None:
    """R[v] l b = TEST v; JUMP l if it is b"""
    code.jump_if(v, b, to)


@R.case
def _constant(k: s.Const, to: Point, b: bool, code: Translation) -> None:
    """R[k] l b = JUMP l if k is b, and otherwise NO-OP"""
    if bool(k.value) == b:
        code.jump(to)


@R.case
def _not(e: s.Not, to: Point, b: bool, code: Translation) -> None:
    """R[not p] l b = R[p] l (not b)"""
    R(e.operand, to, not b, code)


@R.case
def _conditional(e: s.Cond, to: Point, b: bool, code: Translation) -> None:
    """R[if p then q else r] l b = R[p] E false; R[q] l b; JUMP F; E: R[r] l b; F:

    A constant arm k makes a connective, and `p` decides it alone:
    R[if p then q else k] l b = R[p] (l if k is b, else F) false; R[q] l b; F:
    R[if p then k else r] l b = R[p] (l if k is b, else F) true;  R[r] l b; F:
    """
    E, F = Point(), Point()
    match e:
        case s.Cond(p, s.Const(j), s.Const(k)) if bool(j) != bool(k):
            R(p, to, b == bool(j), code)
        case s.Cond(p, q, s.Const(k)):
            R(p, to if bool(k) == b else F, False, code)
            R(q, to, b, code)
        case s.Cond(p, s.Const(k), r):
            R(p, to if bool(k) == b else F, True, code)
            R(r, to, b, code)
        case s.Cond(p, q, r):
            R(p, E, False, code)
            R(q, to, b, code)
            code.jump(F)
            code.place(E)
            R(r, to, b, code)
    code.place(F)


@R.case
def _sequence(e: s.Seq, to: Point, b: bool, code: Translation) -> None:
    """R[s; p] l b = TS[s]; R[p] l b"""
    code.statements(e.body)
    R(e.value, to, b, code)
