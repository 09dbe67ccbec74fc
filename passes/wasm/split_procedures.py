"""A procedure that is too long for an engine becomes several."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from stagewise import Node, fresh, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.invariants import targets
from stagewise.passes.analyses.frames import slot_count
from stagewise.passes.wasm._epilogues import with_epilogue
from stagewise.passes.wasm._stages import FewSlots

NODE, GUARD, CASE = 10, 40, 6  # ample bytes of code for a node, a test that traps, and a case
DONE = s.Const(-1)


class Handover(NamedTuple):
    """The globals in which one part leaves its state for another."""

    next: s.Shared  # the number of a label
    slots: Sequence[s.Shared]


@transform(FewSlots, FewSlots)
def split_procedures(program: s.Program, *, most: int = 7_000_000) -> s.Program:
    """p: A; B  =>  p: until done, call the part that has the label `next`
                    part 1: goto next; A      part 2: goto next; B

    Engines refuse a function of much more than `most` bytes. A part leaves by setting `next`.
    Slots pass between parts in globals, which is safe in recursion, since no call comes between.
    """
    procedures = (*program.procedures, program.main)
    long = [each for each in procedures if _weight(each) > most]
    if not long:
        return program
    slots = [s.Shared(fresh("slot")) for _ in range(max(map(slot_count, long)))]
    state = Handover(s.Shared(fresh("next")), slots)
    made = {each.name: _split(each, most // 2, state) for each in long}
    *others, main = [new for each in procedures for new in made.get(each.name, [each])]
    words = [s.Variable(each.name) for each in (state.next, *slots)]
    return program.replace(globals=(*program.globals, *words), procedures=tuple(others), main=main)


def _weight(code: Node) -> int:
    total = 0
    for node in code.walk():
        total += NODE
        if type(node) is s.Checked or (type(node) is s.Binary and node.op in ("/", "%")):
            total += GUARD
        elif type(node) is s.JumpTable:
            total += CASE * len(node.cases)
    return total


@rule
def _split(p: s.Procedure, most: int, state: Handover) -> list[s.Procedure]:
    """The parts, then the procedure that calls them."""
    start, again, done = fresh("start"), fresh("again"), fresh("done")
    initial = [s.Slot(n) if n < len(p.params) else s.FALSE for n in range(len(state.slots))]
    result = s.Slot(len(p.params))
    bodies = {fresh(p.name): body for body in _pieces((s.Label(start), *p.body), most)}
    entries = dict.fromkeys([start, *(label for body in bodies.values() for label in _exits(body))])
    numbers = {label: number for number, label in enumerate(entries)}
    owners = {label: name for name, body in bodies.items() for label in _labels(body)}
    code: list[s.Stmt] = [
        *map(s.Assign, state.slots, initial),
        s.Assign(state.next, s.Const(numbers[start])),
        s.Label(again),
        s.JumpTable(state.next, tuple([(n, owners[label]) for label, n in numbers.items()]), done),
    ]
    for name in bodies:
        code += s.Label(name), s.Assign(result, s.Call(name, ())), s.Goto(again)
    code += s.Label(done), s.Return(result)
    parts = [s.Procedure(name, (), _part(body, numbers, state)) for name, body in bodies.items()]
    return [*parts, p.replace(body=tuple(code))]


def _pieces(body: s.Body, most: int) -> list[list[s.Stmt]]:
    """Each but the last ends in a jump to the label that starts the next."""
    found: list[list[s.Stmt]] = [[]]
    total = 0
    for stmt in body:
        if total > most:
            label, total = fresh("cut"), 0
            found[-1].append(s.Goto(label))
            found.append([s.Label(label)])
        found[-1].append(stmt)
        total += _weight(stmt)
    return found


def _labels(body: list[s.Stmt]) -> list[str]:
    return [stmt.name for stmt in body if isinstance(stmt, s.Label)]


def _exits(body: list[s.Stmt]) -> list[str]:
    """The labels of other parts that this one goes to."""
    own = set(_labels(body))
    return [*dict.fromkeys([to for stmt in body for to in targets(stmt) if to not in own])]


def _part(body: list[s.Stmt], numbers: Mapping[str, int], state: Handover) -> s.Body:
    own, leave = _labels(body), fresh("leave")
    entries = sorted((numbers[label], label) for label in own if label in numbers)
    code: list[s.Stmt] = [s.Assign(s.Slot(n), home) for n, home in enumerate(state.slots)]
    code.append(s.JumpTable(state.next, tuple(entries), own[0]))
    code += with_epilogue(tuple(body), s.Slot(len(state.slots)), s.Assign(state.next, DONE))
    for label in _exits(body):
        code += s.Label(label), s.Assign(state.next, s.Const(numbers[label])), s.Goto(leave)
    code += s.Label(leave), *(s.Assign(home, s.Slot(n)) for n, home in enumerate(state.slots))
    return (*code, s.Return())
