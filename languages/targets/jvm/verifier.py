"""What the JVM asks of a method's control flow. The types of its values are left to the JVM."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import OPCODES, falls_through, growth


def open_ends(tree: Node) -> Iterator[Node]:
    return (each for each in tree.walk(j.Method) if not each.code or falls_through(each.code[-1]))


def bad_flow(program: Node) -> Iterator[tuple[Node, str]]:
    for method in program.walk(j.Method):
        yield from _stray_jumps(method.code)
        yield from _uneven_stacks(method.code)


def _stray_jumps(code: j.Code) -> Iterator[tuple[Node, str]]:
    labels: set[j.Destination] = set()
    for each in code:
        if type(each) is j.Mark:
            if each.name in labels:
                yield each, f"the label {each.name!r} stands twice"
            labels.add(each.name)
    for each in code:
        for label in j.destinations(each):
            if label not in labels:
                yield each, f"there is no label {label!r}"


def _uneven_stacks(code: j.Code) -> Iterator[tuple[Node, str]]:
    """A label that no earlier jump names, and that control cannot fall into, has an empty stack."""
    at_label: dict[j.Destination, int] = {}
    height: int | None = 0  # `None` where control cannot come
    for each in code:
        if type(each) is j.Mark and height is None:
            height = at_label.get(each.name, 0)
        if (type(each) is j.Op or type(each) is j.Jump) and each.op not in OPCODES:
            yield each, f"{each.op!r} is no instruction that is known here"
        elif height is not None:
            if (height := height + growth(each)) < 0:
                yield each, "this takes more than the stack holds"
            for label in (each.name,) if type(each) is j.Mark else j.destinations(each):
                if at_label.setdefault(label, height) != height:
                    yield (
                        each,
                        f"the stack holds {height} here, but {at_label[label]} on another way",
                    )
            height = height if falls_through(each) else None
