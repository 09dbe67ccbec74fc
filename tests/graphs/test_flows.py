from collections.abc import Mapping
from typing import NamedTuple

import pytest

from stagewise import Node, SchemaError
from stagewise.graphs import BlockFlow, JumpTarget, LinearFlow, retargeted, targets
from tests.graphs.stages import (
    BLOCKS,
    LINEAR,
    Copy,
    Goto,
    Label,
    Listed,
    Lists,
    Maybe,
    Named,
    Stop,
    Switch,
    graph_of,
    procedures,
)

A = Copy("a", "b")


def test_a_list_is_cut_at_labels_and_after_jumps():
    body = A, Label("L"), Label("M"), Maybe("N"), Switch((("x", "L"), ("y", "M"))), Label("N"), A
    graph = LINEAR(Listed("p", body))
    assert graph.blocks == [body[:1], body[1:4], body[4:5], body[5:]]
    assert graph.edges == [[1], [3, 2], [1, 1], []]
    assert graph.successors == [[1], [3, 2], [1], []]
    assert graph.predecessors == [[], [0, 2], [1], [1]]
    assert (graph.falls_into, graph.exits) == ({0: 1, 1: 2}, [3])
    assert [graph.label(n) for n in range(4)] == [None, "L", None, "N"]
    assert (graph.statements, graph.positions(1)) == ([*body], range(1, 4))


def test_a_named_block_is_cut_after_a_jump_and_does_not_run_into_the_next():
    graph = BLOCKS(Named({"L1": (Maybe("L0"),), "L0": (Maybe("L1"), A, Goto("L0"))}))
    assert graph.blocks == [(), (Maybe("L0"),), (Maybe("L1"),), (A, Goto("L0"))]
    assert (graph.edges, graph.exits) == ([[2], [2], [1, 3], [2]], [1])


def test_by_default_the_first_block_is_the_entry_and_no_jump_falls_through():
    graph = BlockFlow(Named, lambda p: p.blocks)(Named({"M": (A, Goto("N")), "N": (Stop(),)}))
    assert (graph.edges, graph.exits) == ([[1], [2], []], [2])


def test_a_graph_with_no_edit_gives_its_procedure_back():
    for procedure in [Named({}), Listed("p", ()), *procedures()]:
        assert repr(graph_of(procedure).rebuild()) == repr(procedure)


def test_a_target_may_be_optional_or_lie_in_a_tuple_or_a_mapping():
    class Dispatch(Node):
        subject: str
        table: Mapping[str, JumpTarget[str]]
        others: JumpTarget[tuple[str, ...]]
        default: JumpTarget[str] | None = None
        handler: JumpTarget[str | None] = None

    jump = Dispatch("L", {"L": "M"}, ("L", "N"))
    assert targets(jump) == ["M", "L", "N"]
    assert targets(jump.replace(default="D", handler="H")) == ["M", "L", "N", "D", "H"]
    assert retargeted(jump, {"L": "X", "M": "Y"}) == Dispatch("L", {"L": "Y"}, ("X", "N"))


class Unmarked(Node):
    label: str


class Either(Node):
    to: JumpTarget[str] | int


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: LINEAR(Listed("p", (Label("loop"), Goto("lop")))), "no label 'lop', .*'loop'"),
        (lambda: LINEAR(Listed("p", (Label("L"), A, Label("L")))), "'L' stands twice"),
        (lambda: LINEAR(Listed("p", (Label("L"), Label("L"), A))), "'L' stands twice"),
        (lambda: LINEAR(Named({})), "graph of a Listed, not of a Named"),
        (lambda: BLOCKS(Named({"L1": ()})), "no block 'L0' to start at"),
        (lambda: BlockFlow(Named, vars, goto=Unmarked), "label of Unmarked as a JumpTarget"),
        (lambda: LinearFlow(Listed, "code", label=Label, falls_through=bool), "no field 'code'"),
        (lambda: targets(Either(1)), "Either.to: JumpTarget cannot mark"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(SchemaError, match=message):
        mistake()


def test_a_jump_target_may_lie_in_a_child_or_a_record():
    class Arm(Node):
        to: JumpTarget[str]

    class Pair(NamedTuple):
        key: int
        to: JumpTarget[str]

    class Fork(Node):
        arms: tuple[Arm, ...]
        last: Pair

    fork = Fork([Arm("a"), Arm("b")], Pair(1, "a"))
    assert targets(fork) == ["a", "b", "a"]
    assert retargeted(fork, {"a": "c"}) == Fork([Arm("c"), Arm("b")], Pair(1, "c"))


def test_a_stage_can_promise_that_each_jump_has_its_label():
    stage = Lists.extend("Closed", invariants={"labels": LINEAR.stray_jumps})
    assert Listed("p", [Label("L"), Goto("L")]) in stage
    with pytest.raises(SchemaError, match="no label 'M'"):
        stage.validate(Listed("p", [Label("L"), Goto("M")]))
