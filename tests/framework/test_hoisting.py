import pytest

from stagewise import Hoisting, SchemaError, fresh, hoist, rewrite
from tests.framework.toy import (
    Add,
    After,
    And,
    Assign,
    Block,
    Call,
    Const,
    Expr,
    Statements,
    Stmt,
    Var,
    While,
)  # fmt: skip

X, F, G = Var("x"), Call("f"), Call("g")


def spill(e, overtaking):
    """Only a call can change a variable, and none can change a temporary."""
    safe = not any(s.contains(Call) for s in overtaking) and not e.contains(Call)
    if safe or isinstance(e, Const) or (isinstance(e, Var) and "." in e.name):
        return e
    hoist(Assign(name := fresh(), e))
    return Var(name)


def lifting(enclose=None):
    @rewrite(Statements, Statements, hoisting=Hoisting(Stmt, Expr, spill, enclose))
    def lift(e: After) -> Expr:
        hoist(*e.statements)
        return e.value

    return lift


def after(effect):
    return After((Assign("y", effect),), Const(0))


def lifted(e):
    return lifting()(Block((Assign("r", e),))).body


def test_an_earlier_operand_is_spilled_before_what_overtakes_it():
    assert lifted(Add(X, after(F))) == (
        Assign("t.1", X),
        Assign("y", F),
        Assign("r", Add(Var("t.1"), Const(0))),
    )


def test_a_later_operand_and_one_that_cannot_show_the_order_stay():
    assert lifted(Add(after(F), X)) == (Assign("y", F), Assign("r", Add(Const(0), X)))
    assert lifted(Add(X, after(X))) == (Assign("y", X), Assign("r", Add(X, Const(0))))


def test_statements_and_spills_keep_the_order_of_the_arguments():
    *hoisted, _ = lifted(Call("h", (X, after(F), Var("z"), after(G))))
    assert [s.value for s in hoisted] == [X, F, Var("z"), G]


def test_an_operand_is_spilled_when_only_a_later_spill_could_change_it():
    *hoisted, _ = lifted(Call("h", (X, F, after(Const(1)))))
    assert [s.value for s in hoisted] == [X, F, Const(1)]


def test_statements_stay_in_the_body_of_a_loop():
    result = lifting()(While(X, Assign("r", after(F))))
    assert result == While(X, Block((Assign("y", F), Assign("r", Const(0)))))


@pytest.mark.parametrize("tree", [Assign("r", And(X, after(F))), While(after(F), Block(()))])
def test_statements_never_leave_an_arm_or_the_test_of_a_loop(tree):
    assert lifting(enclose=After)(tree) == tree
    with pytest.raises(SchemaError, match="may run never or many times"):
        lifting()(tree)


def test_hoist_needs_a_rewrite_that_is_declared_for_it():
    with pytest.raises(SchemaError, match="hoisting=Hoisting"):
        hoist(Assign("x", X))
