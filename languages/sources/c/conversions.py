"""Storing into a `bool`, which keeps only whether a value is 0."""

from stagewise import Span
from stagewise.languages import syntax as s
from stagewise.languages.operators import NEGATED, Operator
from stagewise.languages.sources.c.constants import EFFECTS
from stagewise.languages.sources.c.scopes import Scopes
from stagewise.languages.sources.c.types import Object


def converted(e: s.Expr, to: Object) -> s.Expr:
    if to.scalar != "bool":
        return e
    is_test = isinstance(e, s.Not | s.And | s.Or) or (isinstance(e, s.Binary) and e.op in NEGATED)
    if is_test or e in (s.FALSE, s.TRUE):
        return e
    return s.Binary("!=", e, s.Const(0, span=e.span), span=e.span)


def updated(
    op: Operator, place: s.Place, type: Object, e: s.Expr, at: Span, scopes: Scopes
) -> s.Expr:
    """b += e  =>  b = (b + e) != 0"""
    if type.scalar != "bool":
        return s.Update(op, place, e, span=at)
    first, again = _twice(place, scopes)
    return s.Store(first, converted(s.Binary(op, again, e, span=at), type), span=at)


def stepped(op: str, place: s.Place, type: Object, at: Span, scopes: Scopes) -> s.Expr:
    """pycparser spells `x++` as "p++". `++` sets a `bool`, and `--` flips it."""
    is_up, is_postfix = "+" in op, "p" in op
    if type.scalar != "bool":
        return s.Increment(place, 1 if is_up else -1, is_postfix, span=at)
    (first, again), one = _twice(place, scopes), s.Const(1, span=at)
    if is_up and is_postfix:
        return s.Cond(first, one, s.Not(s.Store(again, one, span=at), span=at), span=at)
    new = s.Store(first, one if is_up else s.Not(again, span=at), span=at)
    return s.Not(new, span=at) if is_postfix else new


def _twice(place: s.Place, scopes: Scopes) -> tuple[s.Place, s.Place]:
    """Two mentions of one place, such that the effects in its subscripts happen only once.

    For `a[i++]`, they are `a[t = i++]` and `a[t]`.
    """
    if not (isinstance(place, s.Index) and place.contains(EFFECTS)):
        return place, place
    at = place.span
    saved = [s.Var(scopes.temporary(), span=at) for _ in place.subscripts]
    stores = [s.Store(t, e, span=at) for t, e in zip(saved, place.subscripts, strict=True)]
    return place.replace(subscripts=tuple(stores)), place.replace(subscripts=tuple(saved))
