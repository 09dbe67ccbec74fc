"""What the JVM asks of a method's control flow. The types of its values are left to the JVM."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import OPCODES, falls_through, growth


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
            for label in j.destinations(each):
                if label not in places:
                    yield each, f"there is no label {label!r}"
        yield from _uneven_stacks(method.code, places)


def _uneven_stacks(code: j.Code, places: dict[j.Destination, int]) -> Iterator[tuple[Node, str]]:
    """As in the JVM, code that cannot be reached is not looked at."""
    heights: dict[int, int] = {}
    ways = [(0, 0)]
    while ways:
        position, height = ways.pop()
        each = code[position]
        if position not in heights:
            heights[position], after = height, height + growth(each)
            if after < 0:
                yield each, "this takes more than the stack holds"
            ways += [(places[label], after) for label in j.destinations(each)]
            ways += [(position + 1, after)] if falls_through(each) else []
        elif heights[position] != height:
            yield (
                each,
                f"the stack holds {heights[position]} on one way here, and {height} on another",
            )
