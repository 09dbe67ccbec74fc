"""One small language, with named blocks and with labels, and random procedures in both forms."""

import random
from collections.abc import Mapping

import networkx as nx

from stagewise import Language, Node, transform
from stagewise.graphs import ENTRY, BlockFlow, JumpTarget, LinearFlow


class Stmt(Node): ...


class Copy(Stmt):
    to: str
    source: str


class Label(Stmt):
    name: str


class Goto(Stmt):
    label: JumpTarget[str]


class Maybe(Stmt):
    """Jumps, or goes on."""

    label: JumpTarget[str]


class Switch(Stmt):
    cases: tuple[tuple[str, JumpTarget[str]], ...]


class Stop(Stmt): ...


class Listed(Node):
    name: str
    body: tuple[Stmt, ...]


class Named(Node):
    """It starts at `L0`."""

    blocks: Mapping[str, tuple[Stmt, ...]]


def falls_through(stmt):
    return not isinstance(stmt, Goto | Switch | Stop)


LINEAR = LinearFlow(Listed, "body", label=Label, falls_through=falls_through, goto=Goto)
BLOCKS = BlockFlow(
    Named,
    lambda p: p.blocks,
    entry=lambda p: "L0",
    falls_through=falls_through,
    goto=Goto,
    rebuild=lambda p, blocks: Named(blocks),
)
STATEMENTS = [Copy, Goto, Maybe, Switch, Stop]
Lists = Language("Lists", Listed, [Listed, Label, *STATEMENTS], flow=LINEAR)
Names = Language("Names", Named, [Named, *STATEMENTS], flow=BLOCKS)


def graph_of(procedure):
    return (LINEAR if isinstance(procedure, Listed) else BLOCKS)(procedure)


def in_a_pass(function, procedure):
    """An edit makes fresh labels, so it runs in a pass."""
    stage = Lists if isinstance(procedure, Listed) else Names
    return transform(stage, stage, name="edit")(lambda tree: function(graph_of(tree)))(procedure)


def procedures(count=300):
    for seed in range(count):
        draw = random.Random(seed)
        labels = [f"L{n}" for n in range(draw.randint(1, 10))]
        blocks = {label: _statements(draw, labels) for label in draw.sample(labels, len(labels))}
        yield Named(blocks)
        body = [stmt for label, code in blocks.items() for stmt in (Label(label), *code)]
        yield Listed("p", (*_statements(draw, labels)[: seed % 3], *body))


def _statements(draw, labels):
    def label():
        return draw.choice(labels)

    def copy():
        return Copy(*draw.choices("abcd", k=2))

    middle = [draw.choice([copy(), copy(), Maybe(label())]) for _ in range(draw.randrange(4))]
    switch = Switch(tuple((key, label()) for key in "xyz"))
    return *middle, *draw.choice([[], [], [Stop()], [Goto(label())], [Goto(label())], [switch]])


def reachable(graph):
    """For networkx."""
    whole = nx.DiGraph(dict(enumerate(graph.edges)))
    return whole.subgraph({ENTRY, *nx.descendants(whole, ENTRY)}).copy()
