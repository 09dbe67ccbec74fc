"""Loop unrolling, as a plugin with a production of its own.

    stagewise run FILE --plugin examples/plugins/unroll.py --set unroll.factor=8

One pass finds the counted loops and another unrolls them. The built-in passes between the two
have never heard of `Counted`. They improve its body all the same, and do so once, not once a copy.
"""

from typing import Literal

from stagewise import Lazy, Pipeline, fresh, rewrite
from stagewise.compiler import Config
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.passes.analyses.effects import can_drop, commute

ONE = s.Const(1)


class Counted(s.Stmt):
    """`while counter op bound do (body; counter := counter + 1)`.

    Only that step changes the counter, and nothing changes the bound.
    """

    counter: s.Place
    op: Literal["<", "<="]
    bound: Lazy[s.Expr]
    body: s.Body


Counting = Core.extend("Counting", add=[Counted])


@rewrite(Core, Counting)
def find_counted_loops(loop: s.While) -> s.Stmt:
    """while i < n do (s; i := i + 1)  =>  counted i < n do s

    It is unsound where `s` may change `i` or `n`. Only an innermost loop is worth copying, and a
    label cannot be copied.
    """
    match loop:
        case s.While(s.Binary("<" | "<=" as op, s.Var() | s.Shared() as i, n), (*body, last)):
            steady = can_drop(n) and commute(n, last) and all(commute(x, loop.test) for x in body)
            plain = not any(x.contains((s.While, Counted, s.Label, s.Labelled)) for x in body)
            if plain and steady and last == step(i):
                return Counted(i, op, n, tuple(body))
    return loop


@rewrite(Counting, Core)
def unroll(loop: Counted, *, factor: int = 4) -> s.Stmt | s.Body:
    """counted i < n do s  =>  if n >= 0 then while i < n - 1 do (s; i += 1; s; i += 1);
                            while i < n do (s; i += 1)

    That is a factor of 2. The test of `n` keeps the subtraction from overflowing.
    """
    i, op, n = loop.counter, loop.op, loop.bound
    trip = *loop.body, step(i)
    rest = s.While(s.Binary(op, i, n), trip)
    if factor <= 1:
        return rest
    limit = s.Var(fresh("limit"))
    many = (
        s.Assign(limit, s.Binary("-", n, s.Const(factor - 1))),
        s.While(s.Binary(op, i, limit), trip * factor),
    )
    return s.If(s.Binary(">=", n, s.Const(0)), many), rest


def step(counter: s.Place) -> s.Stmt:
    return s.Assign(counter, s.Binary("+", counter, ONE))


def plugin(pipeline: Pipeline, config: Config) -> Pipeline:
    late = "lower-conditional-values"
    pipeline = pipeline.insert_before("fold" if config.level else late, find_counted_loops)
    return pipeline.insert_before(late, unroll)
