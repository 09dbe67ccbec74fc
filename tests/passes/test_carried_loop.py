"""A plugin's own loop goes through every built-in pass from the sugar to `lower-case`."""

from hypothesis import example, given, settings

from stagewise import Lazy, rewrite
from stagewise.compiler import execute, interpret, pipeline, read
from stagewise.languages import syntax as s
from stagewise.languages.caseless import Caseless
from stagewise.languages.desugaring import Uncounted
from stagewise.testing import programs


class Hidden(s.Stmt):
    test: Lazy[s.Expr]
    body: s.Body


@rewrite(Uncounted, Uncounted.extend("Hiding", add=[Hidden]))
def hide(loop: s.While) -> s.Stmt:
    return Hidden(loop.test, loop.body)


@rewrite(Caseless.extend("StillHiding", add=[Hidden]), Caseless)
def reveal(loop: Hidden) -> s.Stmt:
    return s.While(loop.test, loop.body)


CARRYING = pipeline("vm").insert_after("lower-case", reveal).insert_after("desugar-for", hide)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(programs())
@example(read("while i < 5 && i != 3 do { write i; i += 1 }", "while"))
def test_the_passes_that_carry_an_unknown_loop_keep_its_meaning(program):
    assert execute(CARRYING(program)) == interpret(program)
