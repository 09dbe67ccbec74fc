"""Which span the framework gives to what a pass builds."""

import pytest

from stagewise import Span, here, rewrite
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.outcome import line_of


def at(line):
    return Span(line, 1)


def program(*body, span=None):
    return s.Program((), (), s.main_program(*body, s.Return()).replace(span=span))


@pytest.mark.parametrize("top_down", [False, True])
def test_a_parent_with_no_span_does_not_take_that_of_its_rewritten_child(top_down):
    @rewrite(Linear, Linear, top_down=top_down)
    def double(e: s.Const):
        return s.Const(2 * e.value)

    result = double(program(s.Eval(s.Const(1, span=at(7)))))
    assert [line_of(node) for node in result.walk()] == [None, None, None, 7, None]


def test_here_puts_all_of_a_copy_on_the_current_line_and_leaves_the_original():
    shared = s.Binary("+", s.Slot(0, span=at(1)), s.TRUE, span=at(1))

    @rewrite(Linear, Linear)
    def substitute(e: s.Const):
        return here(shared)

    result = substitute(program(*(s.Eval(s.Const(0, span=at(n))) for n in (3, 4))))
    assert [line_of(node) for node in result.walk(s.Expr)] == [3, 3, 3, 4, 4, 4]
    assert list(result.walk(s.Binary)) == [shared, shared]
    assert [line_of(node) for node in shared.walk()] == [1, 1, None]


def test_the_label_of_a_preheader_lies_on_the_line_of_its_loop():
    @rewrite(Linear, Linear)
    def prepare(procedure: s.Procedure):
        graph = Linear.flow(procedure)
        return graph.with_preheaders({graph.block_at["top"]: [s.Eval(s.TRUE)]}).rebuild()

    loop = s.Label("top", span=at(5)), s.Branch("<", s.Slot(0), s.TRUE, "top", span=at(6))
    result = prepare(program(s.Goto("top", span=at(2)), *loop, span=at(1)))
    assert [line_of(label) for label in result.walk(s.Label)] == [5, 5]
