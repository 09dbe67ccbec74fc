"""An edited procedure must run the old statements in the old order, and the new where asked."""

import random

import pytest

from stagewise import SchemaError
from stagewise.graphs import ENTRY, BlockFlow, Dominators, Loops
from tests.graphs.stages import (
    Copy,
    Goto,
    Label,
    Listed,
    Maybe,
    Named,
    Stop,
    graph_of,
    in_a_pass,
    procedures,
)

A, B = Copy("a", "b"), Copy("b", "c")


def run(graph, seed, on_edge=lambda edge: ()):
    """The copies on a random path, and what `on_edge` adds. Only a fork draws a number."""
    draw, block, copies, forks = random.Random(seed), ENTRY, [], 0
    for _ in range(2000):
        copies += [each for each in graph.blocks[block] if isinstance(each, Copy)]
        ways = len(graph.edges[block]) + (block in graph.exits)
        index = draw.randrange(ways) if ways > 1 else 0
        forks += ways > 1
        if forks > 20 or len(copies) > 20 or index == len(graph.edges[block]):
            break
        copies += on_edge((block, index))
        block = graph.edges[block][index]
    return copies[:20]


def assert_adds(procedure, edit, on_edge):
    before = graph_of(procedure)

    def checked(graph):
        edited = edit(graph)
        assert before.block_at.items() <= edited.block_at.items()
        assert run(edited, 0) == run(before, 0, on_edge)
        return edited.rebuild()

    after = graph_of(in_a_pass(checked, procedure))
    for seed in range(3):
        assert run(after, seed) == run(before, seed, on_edge)


def test_code_on_an_edge_runs_just_when_that_edge_is_taken():
    for seed, procedure in enumerate(procedures()):
        every = [(n, i) for n, to in enumerate(graph_of(procedure).edges) for i in range(len(to))]
        draw = random.Random(seed)
        first, second = (
            {edge: [Copy(name, str(edge))] for edge in every if draw.random() < 0.5}
            for name in ("first", "second")
        )
        assert_adds(
            procedure,
            lambda graph, a=first, b=second: graph.split_edges(a).split_edges(b),
            lambda edge, a=first, b=second: b.get(edge, []) + a.get(edge, []),
        )


def test_a_preheader_runs_on_entering_its_loop_and_not_on_going_round():
    for procedure in procedures():
        graph = graph_of(procedure)
        latches = Loops(graph, Dominators(graph)).latches
        code = {header: [Copy("before", str(header))] for header in latches}

        def on_edge(edge, graph=graph, latches=latches, code=code):
            to = graph.edges[edge[0]][edge[1]]
            return code[to] if to in latches and edge[0] not in latches[to] else []

        assert_adds(procedure, lambda graph, code=code: graph.with_preheaders(code), on_edge)


def test_splitting_the_critical_edges_leaves_none():
    def split(graph):
        return graph.split_edges(dict.fromkeys(graph.critical_edges(), ())).rebuild()

    diamond = Listed("p", (Maybe("L"), A, Label("L"), Stop()))
    assert graph_of(diamond).critical_edges() == [(0, 0)]
    for procedure in procedures():
        assert graph_of(in_a_pass(split, procedure)).critical_edges() == []


def test_an_edit_adds_only_the_labels_and_jumps_that_it_needs():
    loop = Listed("p", (A, Label("L"), Maybe("L"), Stop()))
    after = in_a_pass(lambda graph: graph.with_preheaders({1: [B]}).rebuild(), loop)
    assert after.body == (A, B, *loop.body[1:])
    after = in_a_pass(lambda graph: graph.split_edges({(1, 0): [B]}).rebuild(), loop)
    assert after.body[1:-1] == (Goto("L"), Label("edge.1"), B, Label("L"), Maybe("edge.1"))


def test_code_before_the_entry_takes_its_name():
    loop = Named({"L0": (A, Goto("L0"))})
    after = in_a_pass(lambda graph: graph.with_preheaders({1: [B]}).rebuild(), loop)
    assert after == Named({"L0": (B, Goto("block.1")), "block.1": (A, Goto("block.1"))})


def test_a_changed_block_keeps_its_labels_and_has_the_edges_of_its_new_end():
    graph = graph_of(Listed("p", (Label("L"), Goto("L"), Stop())))
    changed = graph.with_blocks({1: [A, Maybe("L")]})
    assert (graph.edges[1], changed.edges[1]) == ([1], [1, 2])
    assert changed.rebuild().body == (Label("L"), A, Maybe("L"), Stop())
    assert graph.with_blocks({1: [A, *graph.blocks[1]]}).rebuild().body[:2] == (Label("L"), A)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda graph: graph.with_blocks({2: []}), "no block 2"),
        (lambda graph: graph.with_blocks({1: [Goto("L0"), A]}), "only a block's last statement"),
        (lambda graph: graph.split_edges({(1, 1): []}), "block 1 has no edge 1"),
        (lambda graph: graph.with_preheaders({ENTRY: []}), "no edge enters it"),
    ],
)
def test_an_impossible_edit_is_refused(edit, message):
    with pytest.raises(SchemaError, match=message):
        edit(graph_of(Named({"L0": (Goto("L0"),)})))


def test_a_flow_says_what_it_lacks_for_an_edit():
    tree = Named({"L0": (Goto("L0"),)})
    with pytest.raises(SchemaError, match="give its flow a `rebuild`"):
        BlockFlow(Named, lambda p: p.blocks)(tree).rebuild()
    flow = BlockFlow(Named, lambda p: p.blocks, rebuild=lambda p, blocks: Named(blocks))
    with pytest.raises(SchemaError, match="give the flow a `goto`"):
        flow(tree).with_blocks({ENTRY: [A]}).rebuild()


def test_a_label_cannot_be_copied_into_another_block():
    loop = Listed("p", (Label("L"), A, Maybe("L")))
    with pytest.raises(SchemaError, match="cannot put Label"):
        in_a_pass(lambda graph: graph.with_preheaders({1: graph.blocks[1][:-1]}), loop)


def test_running_off_the_end_is_a_way_out_of_a_block():
    assert graph_of(Listed("p", (Label("L"), A, Maybe("L")))).critical_edges() == [(1, 0)]
