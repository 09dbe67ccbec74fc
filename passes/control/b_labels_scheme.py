"""Bornat's scheme for conditions, with labels. The letters are those of the printed rules."""

from stagewise import rule, scheme, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.loopless import Loopless
from stagewise.passes.control._code import Point
from stagewise.passes.control._statements import Translation


@transform(Loopless, Linear)
def b_labels_scheme(program: s.Program) -> s.Program:
    """if p then a else b  =>  B[p] T F true; T: a; goto N; F: b; N:

    B[p] t f n goes to t if p is true and to f if it is false, but may fall through if p is n.
    """
    return _procedure(program)


@rule
def _procedure(procedure: s.Procedure) -> s.Procedure:
    return Translation(_unless).procedure(procedure)


def _unless(p: s.Expr, F: Point, code: Translation) -> None:
    T = Point()
    B(p, T, F, True, code)
    code.place(T)


@scheme()
def B(v: s.Expr, t: Point, f: Point, n: bool, code: Translation) -> None:
    """B[v] t f true  = TEST v; JUMPFALSE f
    B[v] t f false = TEST v; JUMPTRUE t
    """
    code.jump_if(v, not n, f if n else t)


@B.case
def _not(e: s.Not, t: Point, f: Point, n: bool, code: Translation) -> None:
    """B[not p] t f n = B[p] f t (not n)"""
    B(e.operand, f, t, not n, code)


@B.case
def _conditional(e: s.Cond, t: Point, f: Point, n: bool, code: Translation) -> None:
    """B[if p then q else r] t f n = B[p] T E true; T: B[q] t f false; JUMP f; E: B[r] t f n

    A constant arm k makes a connective, and stands for the label that it would jump to:
    B[if p then q else k] t f n = B[p] N (t if k, else f) true;  N: B[q] t f n
    B[if p then k else r] t f n = B[p] (t if k, else f) N false; N: B[r] t f n
    """
    N, E = Point(), Point()
    match e:
        case s.Cond(p, s.Const(j), s.Const(k)) if bool(j) != bool(k):
            B(p, t if j else f, t if k else f, n == bool(j), code)
        case s.Cond(p, q, s.Const(k)):
            B(p, N, t if k else f, True, code)
            code.place(N)
            B(q, t, f, n, code)
        case s.Cond(p, s.Const(k), r):
            B(p, t if k else f, N, False, code)
            code.place(N)
            B(r, t, f, n, code)
        case s.Cond(p, q, r):
            B(p, N, E, True, code)
            code.place(N)
            B(q, t, f, False, code)
            code.jump(f)
            code.place(E)
            B(r, t, f, n, code)


@B.case
def _constant(k: s.Const, t: Point, f: Point, n: bool, code: Translation) -> None:
    """B[True] t f true  = NO-OP     B[True] t f false  = JUMP t
    B[False] t f true = JUMP f    B[False] t f false = NO-OP
    """
    if bool(k.value) != n:
        code.jump(f if n else t)


@B.case
def _sequence(e: s.Seq, t: Point, f: Point, n: bool, code: Translation) -> None:
    """B[s; p] t f n = TS[s]; B[p] t f n"""
    code.statements(e.body)
    B(e.value, t, f, n, code)
