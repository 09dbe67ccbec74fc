"""What the JVM asks of a method's control flow. The types of its values are left to the JVM."""

from collections.abc import Iterator

from stagewise import Node, graphs
from stagewise.graphs import ENTRY, FlowGraph, LinearFlow
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import OPCODES, falls_through, growth

GRAPH = LinearFlow(
    j.Method, "code", label=j.Mark, falls_through=falls_through, goto=lambda to: j.Jump("goto", to)
)


def open_ends(tree: Node) -> Iterator[Node]:
    return (each for each in tree.walk(j.Method) if not each.code or falls_through(each.code[-1]))


def bad_flow(program: Node) -> Iterator[tuple[Node, str]]:
    for method in program.walk(j.Method):
        places: dict[j.Destination, int] = {}
        for position, each in enumerate(method.code):
            if type(each) is j.Mark and places.setdefault(each.name, position) != position:
                yield each, f"the label {each.name!r} stands twice"
        for each in method.code:
            if (type(each) is j.Op or type(each) is j.Jump) and each.op not in OPCODES:
                yield each, f"{each.op!r} is no instruction that is known here"
            for label in graphs.targets(each):
                if label not in places:
                    yield each, f"there is no label {label!r}"
        yield from _uneven_stacks(GRAPH(method))


def _uneven_stacks(graph: FlowGraph) -> Iterator[tuple[Node, str]]:
    """As in the JVM, code that cannot be reached is not looked at."""
    heights = {ENTRY: 0}
    for block in graph.reverse_postorder:
        height = heights[block]
        for each in graph.blocks[block]:
            if (height := height + growth(each)) < 0:
                yield each, "this takes more than the stack holds"
        for to in graph.successors[block]:
            if heights.setdefault(to, height) != height:
                cause = f"the stack holds {heights[to]} on one way here, and {height} on another"
                yield graph.blocks[to][0], cause
