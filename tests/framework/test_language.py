import pytest

from stagewise import Language, SchemaError, Span
from stagewise.framework.stages.description import describe
from tests.framework.toy import Add, And, Assign, Call, Const, Core, Expr, Not, Source, Stmt, Var

X = Var("x")


def negatives(tree):
    return (node for node in tree.walk(Const) if node.value < 0)


Atomic = Core.extend(
    "Atomic", narrow={Add: {"left": Const | Var}}, invariants={"no constant is negative": negatives}
)


def test_a_foreign_production_is_reported_with_its_path_line_and_alternatives():
    with pytest.raises(SchemaError) as caught:
        Core.validate(Call("f", (X, Not(And(X, X), span=Span(7, 1)))))
    assert str(caught.value) == (
        "And is not in Core, at Call.args[1].operand (source line 7); "
        "allowed there: Const, Var, Not, Add, If, Call"
    )


def test_the_root_must_be_the_entry():
    with pytest.raises(SchemaError, match="the root of Core is Expr, not Assign"):
        Core.validate(Assign("x", X))


def test_narrowings_and_invariants_are_checked_and_inherited():
    later = Atomic.extend("Later")
    assert Add(X, Not(X)) in later
    with pytest.raises(SchemaError, match=r"narrows Add.left to Const \| Var, not Not"):
        later.validate(Add(Not(X), X))
    with pytest.raises(SchemaError, match=r"no constant is negative, at Not\.operand"):
        later.validate(Not(Const(-1)))
    assert Const(-1) in later.extend("Signed", drop=["no constant is negative"])


def test_a_stage_can_require_a_nonterminals_annotation():
    typed = Core.extend("Typed", narrow={Expr: {"type": str}})
    assert Not(Var("x", type="bool"), type="bool") in typed
    assert Not(X, type="bool") not in typed


def test_stages_are_ordered_by_inclusion():
    assert Atomic <= Core <= Source <= Source | Core
    assert not Source <= Core
    assert not Core <= Atomic


def test_the_interpreter_is_inherited():
    assert Core.extend("A", interpreter=repr).extend("B").interpreter is repr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"remove": [And]}, "And, which is no production of Core"),
        ({"add": [int]}, "not a subclass of Node"),
        ({"add": [Stmt]}, "list the productions of Stmt"),
        ({"entry": Stmt}, "no production for its entry"),
        ({"narrow": {Add: {"lft": Var}}}, "did you mean 'left'"),
        ({"narrow": {Add: {"left": int}}}, "outside Expr"),
        ({"narrow": {"Add": {"left": Var}}}, "not a subclass of Node"),
        ({"drop": ["tidy"]}, "has no invariant 'tidy'"),
    ],
)
def test_a_wrong_declaration_is_refused(change, message):
    with pytest.raises(SchemaError, match=message):
        Core.extend("Wrong", **change)


def test_a_stage_is_described_as_its_change():
    assert describe(Core) == "Core extends Source\n  - And"
    assert describe(Atomic).splitlines()[1:] == [
        "  ~ Add.left: Const | Var",
        "  + invariant: no constant is negative",
    ]
    assert describe(Core.extend("More", entry=Stmt, add=[Assign])).splitlines()[1:] == [
        "  entry Stmt",
        "  + Stmt ::= Assign(name: str, value: Expr)",
    ]


def test_a_stage_is_described_in_full_with_its_narrowings():
    small = Language("Small", Expr, [Not, Var]).extend(
        "Typed", narrow={Expr: {"type": str}, Not: {"operand": Var}}
    )
    assert describe(small, full=True).splitlines() == [
        "Typed (entry Expr)",
        "  Expr ::=",
        "    | Not(operand: Var, *, type: str)",
        "    | Var(name: str, *, type: str)",
    ]


def test_a_stage_covers_any_node_that_is_made_of_its_productions():
    assert Core.covers(Not(X))
    assert not Core.covers(Not(And(X, X)))


def test_a_flow_is_inherited_until_it_is_replaced_or_dropped():
    first = Core.extend("First", flow="a flow")
    assert Core.flow is None
    assert first.extend("Same").flow == "a flow"
    assert first.extend("Other", flow="another").flow == "another"
    assert first.extend("Without", flow=None).flow is None
    assert (first | first).flow is None


def test_a_failed_narrowing_names_the_stage_that_made_it_and_the_item_at_fault():
    later = Core.extend("Flat", narrow={Call: {"args": tuple[Var, ...]}}).extend("Later")
    narrowing = "Flat, which Later extends, narrows Call.args to tuple[Var, ...]"
    with pytest.raises(SchemaError) as caught:
        later.validate(Not(Call("f", (X, Const(1)))))
    assert str(caught.value) == f"{narrowing}, but args[1] is Const, at Not.operand"
    with pytest.raises(SchemaError) as caught:
        later.validate(Call("f", (And(X, X),)))
    assert str(caught.value).endswith(f"allowed there: Var, since {narrowing}")
