import networkx as nx
import pytest

from stagewise import LimitError
from stagewise.graphs import ENTRY, Problem, liveness, solve
from stagewise.graphs.live import live_bits, members
from tests.graphs.stages import (
    Copy,
    Goto,
    Label,
    Listed,
    Maybe,
    Stop,
    graph_of,
    procedures,
    reachable,
)

A = Copy("a", "b")


def uses(stmt):
    return [stmt.source] if isinstance(stmt, Copy) else []


def defines(stmt):
    return [stmt.to] if isinstance(stmt, Copy) else []


def points(graph, unless_it_sets):
    """The steps between points, each (block, position), without those that set a variable."""
    steps, blocks = nx.DiGraph(), reachable(graph)
    for n in blocks:
        span = graph.positions(n)
        steps.add_nodes_from((n, at) for at in (*span, span.stop))
        passes = [at for at in span if unless_it_sets not in defines(graph.statements[at])]
        steps.add_edges_from(((n, at), (n, at + 1)) for at in passes)
        steps.add_edges_from(((n, span.stop), (to, graph.positions(to).start)) for to in blocks[n])
    return steps


def by_point(graph, facts):
    found = {}
    for n in graph.postorder:
        span = graph.positions(n)
        before = [*facts.before[span.start : span.stop], facts.at_end[n]]
        assert before == [facts.at_start[n], *facts.after[span.start : span.stop]]
        found |= {(n, at): fact for at, fact in enumerate(before, span.start)}
    return found


def statements(graph):
    return [(n, at, graph.statements[at]) for n in graph.postorder for at in graph.positions(n)]


def test_a_variable_is_live_where_a_path_reads_it_before_setting_it():
    for graph in map(graph_of, procedures(100)):
        live = by_point(graph, liveness(graph, uses, defines))
        for name in "abcd":
            steps = points(graph, name)
            reads = {(n, at) for n, at, stmt in statements(graph) if name in uses(stmt)}
            leading = reads.union(*[nx.ancestors(steps, each) for each in reads])
            assert {point for point in live if name in live[point]} == leading


def test_liveness_by_blocks_agrees_with_that_by_statements():
    def bits(names):
        return sum(1 << "abcd".index(name) for name in names)

    for graph in map(graph_of, procedures(100)):
        accesses = [[(bits(uses(x)), bits(defines(x))) for x in block] for block in graph.blocks]
        coarse, fine = live_bits(graph, accesses), liveness(graph, uses, defines)
        for n in graph.postorder:
            assert ["abcd"[k] for k in members(coarse.at_start[n])] == sorted(fine.at_start[n])
            assert coarse.at_end[n] == bits(fine.at_end[n])


class Reaching(Problem):
    """The positions of the assignments to `a` that may be the latest."""

    boundary = frozenset()

    def join(self, a, b):
        return a | b

    def transfer_at(self, stmt, position):
        return (lambda _: frozenset([position])) if "a" in defines(stmt) else None


def test_a_definition_reaches_where_a_path_leads_with_no_other():
    for graph in map(graph_of, procedures(100)):
        reaching, steps = by_point(graph, solve(graph, Reaching())), points(graph, "a")
        for n, at, stmt in statements(graph):
            reached = {(n, at + 1), *nx.descendants(steps, (n, at + 1))}
            expected = reached if "a" in defines(stmt) else set()
            assert {point for point in reaching if at in reaching[point]} == expected


def test_an_edge_can_stop_a_fact():
    class NeverTaken(Reaching):
        def along(self, fact, edge, graph):
            return None if edge == (ENTRY, 0) else fact

    graph = graph_of(Listed("p", (Maybe("L"), A, Stop(), Label("L"), Stop())))
    assert solve(graph, NeverTaken()).after == [set(), {1}, {1}, None, None]


class Counting(Problem):
    boundary = 0

    def join(self, a, b):
        return max(a, b)


def test_facts_that_do_not_settle_are_an_error():
    class Endless(Counting):
        def transfer(self, stmt):
            return lambda count: count + 1

    with pytest.raises(LimitError, match="not settled after 1000 visits"):
        solve(graph_of(Listed("p", (Label("L"), Goto("L")))), Endless())


def test_a_problem_with_no_transfer_is_told_so():
    with pytest.raises(NotImplementedError, match="Counting needs a `transfer`"):
        solve(graph_of(Listed("p", (A,))), Counting())
