"""The graph, its dominators and its loops, against their definitions."""

import random

import pytest

from stagewise import SchemaError
from stagewise.languages import syntax as s
from stagewise.passes.analyses.cfg import ENTRY, control_flow
from stagewise.passes.analyses.dominators import Dominators
from stagewise.passes.analyses.loops import Loops


def branch(label):
    return s.Branch("<", s.Slot(0), s.Const(3), label)


def random_graph(seed):
    rng, body = random.Random(seed), []
    labels = [f"L{n}" for n in range(rng.randint(1, 12))]
    for label in labels:
        jump = rng.choice([branch, branch, branch, s.Goto])
        body += [s.Label(label), jump(rng.choice(labels))]
    return control_flow((*body, s.Return()))


def reached(edges, starts, avoiding):
    found = [block for block in starts if block != avoiding]
    for block in found:
        found += [each for each in edges[block] if each != avoiding and each not in found]
    return set(found)


def test_blocks_end_at_jumps_and_start_at_labels():
    body = (s.Label("a"), s.Label("b"), branch("c"), s.Goto("a"), s.Goto("c"), s.Label("c"))
    graph = control_flow(body := (*body, s.Return()))
    assert graph.blocks == [(), body[:3], body[3:4], body[4:5], body[5:]]
    assert graph.successors == [[1], [4, 2], [1], [4], []]
    assert graph.predecessors == [[], [0, 2], [1], [], [1]]
    assert graph.order == [0, 1, 2, 4]
    assert graph.body() == body
    assert graph.body({3: ()}) == body[:4] + body[5:]


@pytest.mark.parametrize("first", [0, 150])
def test_a_block_dominates_what_cannot_be_reached_without_it(first):
    for graph in map(random_graph, range(first, first + 150)):
        dominators = Dominators(graph)
        for a in graph.order:
            dominated = {b for b in graph.order if dominators.dominates(a, b)}
            assert dominated == set(graph.order) - reached(graph.successors, [ENTRY], a)


def test_a_loop_is_what_reaches_a_latch_without_passing_the_header():
    for graph in map(random_graph, range(300)):
        loops = Loops(graph, Dominators(graph))
        for header, latches in loops.latches.items():
            inside = {header} | reached(graph.predecessors, latches, header)
            assert set(loops.blocks(header)) == inside
            assert {b for b in graph.order if loops.contains(header, b)} == inside


def test_loops_nest_ten_thousand_deep():
    labels = [f"L{n}" for n in range(10_000)]
    heads = [stmt for label in labels for stmt in (s.Label(label), s.Eval(s.TRUE))]
    graph = control_flow((*heads, *map(branch, reversed(labels)), s.Return()))
    loops = Loops(graph, Dominators(graph))
    assert loops.depth[graph.block_at[labels[-1]]] == 10_000
    assert loops.innermost(graph.order[-1]) == ENTRY


def test_a_statement_of_another_stage_has_no_graph():
    with pytest.raises(SchemaError, match="Linear code, which has no While"):
        control_flow((s.While(s.TRUE, ()), s.Return()))


class Beep(s.Stmt): ...


@pytest.mark.parametrize(
    ("stmt", "name"), [(Beep(), "Beep"), (s.Eval(s.Seq((s.Goto("L"),), s.TRUE)), "Seq")]
)
def test_the_caller_is_warned_of_a_node_that_could_hide_a_jump(stmt, name):
    with pytest.warns(RuntimeWarning, match=f"Linear has no {name}"):
        assert (stmt, s.Return()) in control_flow((stmt, s.Return())).blocks
