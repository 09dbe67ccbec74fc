"""Structured: Flat with scoped labels. A jump only leaves a block or repeats a loop."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.interpreter.environment import Environment
from stagewise.languages.interpreter.statements import emit, emit_all
from stagewise.languages.invariants import ENDS, JUMPS, LABELS, targets


class BlockTo(s.Stmt):
    """A jump to `label` from inside goes to the end of the body."""

    label: str
    body: s.Body


class LoopFrom(s.Stmt):
    """A jump to `label` from inside restarts the body. Reaching the body's end leaves the loop."""

    label: str
    body: s.Body


@emit.case
def _block(stmt: BlockTo, env: Environment) -> None:
    emit_all((*stmt.body, s.Label(stmt.label)), env)


@emit.case
def _loop(stmt: LoopFrom, env: Environment) -> None:
    emit_all((s.Label(stmt.label), *stmt.body), env)


def _unscoped_jumps(tree: Node) -> Iterator[Node]:
    scope: set[str] = set()
    stack: list[s.Stmt | str] = [stmt for each in tree.walk(s.Procedure) for stmt in each.body]
    while stack:
        item = stack.pop()
        if isinstance(item, str):  # the end of this label's scope
            scope.discard(item)
        elif type(item) in JUMPS:
            if not scope.issuperset(targets(item)):
                yield item
        elif type(item) is s.If:
            stack += item.then + item.orelse
        elif type(item) is BlockTo or type(item) is LoopFrom:
            scope.add(item.label)
            stack += (item.label, *item.body)


Structured = Flat.extend(
    "Structured",
    add=[BlockTo, LoopFrom, s.If],
    remove=[s.Label],
    drop=[*LABELS, *ENDS],
    invariants={"every jump lies inside the block or loop that it names": _unscoped_jumps},
    flow=None,
    notation="stagewise.languages.targets.wasm.structured_notation:NOTATION",
)
