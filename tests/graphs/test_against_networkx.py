import networkx as nx
import pytest

from stagewise.graphs import ENTRY, EXIT, Dominators, Loops, PostDominators
from tests.graphs.stages import graph_of, procedures, reachable


@pytest.fixture(scope="module")
def graphs():
    return [(graph := graph_of(each), reachable(graph)) for each in procedures()]


def back_edges(theirs):
    tree = nx.DiGraph([(up, n) for n, up in nx.immediate_dominators(theirs, ENTRY).items()])
    return [(a, b) for a, b in theirs.edges if nx.has_path(tree, b, a)]


def assert_same_tree(ours, theirs, root):
    immediate = {n: up for n, up in nx.immediate_dominators(theirs, root).items() if n != root}
    assert ours.parent == immediate
    assert ours.frontiers == nx.dominance_frontiers(theirs, root)
    tree = nx.DiGraph([(up, n) for n, up in immediate.items()])
    for a in tree:
        assert {b for b in tree if ours.dominates(a, b)} == {a, *nx.descendants(tree, a)}


def test_the_sample_has_dead_blocks_endless_loops_and_cycles_with_two_entries(graphs):
    dead = [graph for graph, theirs in graphs if len(theirs) < len(graph.blocks)]
    endless = [graph for graph, _ in graphs if {*PostDominators(graph).exits} - {*graph.exits}]
    forward = [nx.restricted_view(theirs, [], back_edges(theirs)) for _, theirs in graphs]
    irreducible = [each for each in forward if not nx.is_directed_acyclic_graph(each)]
    assert min(len(dead), len(endless), len(irreducible)) >= 30


def test_orders_and_predecessors(graphs):
    for graph, theirs in graphs:
        order = nx.dfs_postorder_nodes(theirs, ENTRY, sort_neighbors=lambda to: sorted(to)[::-1])
        assert graph.postorder == [*order] == graph.reverse_postorder[::-1]
        assert all(sorted(graph.predecessors[n]) == sorted(theirs.pred[n]) for n in theirs)


def test_dominators_and_frontiers(graphs):
    for graph, theirs in graphs:
        assert_same_tree(Dominators(graph), theirs, ENTRY)


def test_post_dominators_and_their_frontiers(graphs):
    for graph, theirs in graphs:
        ours, backwards = PostDominators(graph), theirs.reverse()
        backwards.add_node(EXIT)
        backwards.add_edges_from((EXIT, n) for n in graph.exits if n in theirs)
        assert nx.descendants(backwards, EXIT).isdisjoint({*ours.exits} - {*graph.exits})
        backwards.add_edges_from((EXIT, n) for n in ours.exits)
        assert ours.parent.keys() == {*theirs}
        assert_same_tree(ours, backwards, EXIT)


def test_natural_loops(graphs):
    for graph, theirs in graphs:
        loops, bodies = Loops(graph, Dominators(graph)), {}
        for latch, header in (back := back_edges(theirs)):
            within = nx.restricted_view(theirs, [], [*theirs.in_edges(header)])
            bodies.setdefault(header, {header}).update({latch}, nx.ancestors(within, latch))
        assert {(n, to) for to, latches in loops.latches.items() for n in latches} == {*back}
        assert {header: {*loops.blocks(header)} for header in loops.latches} == bodies
        for n in theirs:
            around = [header for header in bodies if n in bodies[header]]
            assert around == [header for header in bodies if loops.contains(header, n)]
            assert loops.depth[n] == len(around)
            assert loops.innermost(n) == min(around, key=lambda h: len(bodies[h]), default=ENTRY)
