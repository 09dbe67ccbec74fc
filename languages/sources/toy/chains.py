"""A `case` whose guards are not all constants is a chain of tests, and is printed as it was read.

case e of a: x; b, c: y end   =>   select (t := e) = a: x; t = b orelse t = c: y endselect

The temporary `t` has a name that no program can spell.
"""

from collections.abc import Sequence
from functools import reduce

from stagewise import Span, rule
from stagewise.languages import syntax as s

Guards = tuple[s.Expr, ...]  # of one arm
NO_ARM = s.CaseValue(s.FALSE, (), None)  # it traps, and ends a chain of values with no `otherwise`


def is_temporary(name: str) -> bool:
    return name.startswith("case.")


def tests(subject: s.Expr, arms: Sequence[Guards], at: Span) -> list[s.Expr]:
    """The test of each arm of a `case`. The first also saves the subject in a temporary."""
    t = s.Var(f"case.{at.line}.{at.column}", span=at)
    left: s.Expr = s.Store(t, subject, span=at)
    chain: list[s.Expr] = []
    for guards in arms:
        equalities: list[s.Expr] = []
        for guard in guards:
            equalities.append(s.Binary("==", left, guard, span=guard.span))
            left = t
        chain.append(reduce(lambda p, q: s.Or(p, q, span=p.span), equalities))
    return chain


def parts(test: s.Expr) -> tuple[s.Expr | None, Guards]:
    """The subject and the guards from which `tests` made a test.

    Only the first test of a chain has a subject. A test that is in no chain gives `(None, ())`.
    """
    guards: list[s.Expr] = []
    while isinstance(test, s.Or) and isinstance(test.right, s.Binary):
        guards.append(test.right.right)
        test = test.left
    match test:
        case s.Binary("==", s.Store(s.Var(t), subject), guard) if is_temporary(t):
            return subject, (guard, *reversed(guards))
        case s.Binary("==", s.Var(t), guard) if is_temporary(t):
            return None, (guard, *reversed(guards))
    return None, ()


def number_temporaries(items: s.Body) -> s.Body:
    """Rename the temporaries `case.1`, `case.2`, ..., so that the layout cannot affect the tree."""
    places = [store.place for item in items for store in item.walk(s.Store)]
    names = {t.name: f"case.{n}" for n, t in enumerate(places, 1) if isinstance(t, s.Var)}
    return _rename(items, names) if names else items


@rule
def _rename(t: s.Var, names: dict[str, str]) -> s.Var:
    return s.Var(names[t.name]) if t.name in names else t
