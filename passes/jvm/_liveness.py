"""Which locals of a JVM method may be read before they are next set."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import falls_through


def live_locals(code: Sequence[j.Instruction]) -> dict[j.Destination, int]:
    """The bit set of the locals that are live at each label, and under 0 at the entry."""
    # A stretch runs from one label to the next. It has one entry, but may have many exits.
    starts = [0, *(at for at, each in enumerate(code) if at and type(each) is j.Mark), len(code)]
    stretch_of: dict[j.Destination, int] = {0: 0}
    sources: defaultdict[j.Destination, list[int]] = defaultdict(list)
    for stretch, start in enumerate(starts[:-1]):
        if type(first := code[start]) is j.Mark:
            stretch_of[first.name] = stretch
        for instruction in code[start : starts[stretch + 1]]:
            for target in j.destinations(instruction):
                sources[target].append(stretch)

    live = [0] * len(starts)
    waiting = set(range(len(starts) - 1))
    queue = sorted(-stretch for stretch in waiting)  # the last comes first
    while queue:
        waiting.remove(stretch := -heappop(queue))
        bits = live[stretch + 1]
        for instruction in reversed(code[starts[stretch] : starts[stretch + 1]]):
            if type(instruction) is j.Local and instruction.op.endswith("store"):
                bits &= ~(1 << instruction.index)
            elif type(instruction) is j.Local or type(instruction) is j.Iinc:
                bits |= 1 << instruction.index
            else:
                bits = bits if falls_through(instruction) else 0
                for target in j.destinations(instruction):
                    bits |= live[stretch_of[target]]
        if bits != live[stretch]:
            live[stretch], first = bits, code[starts[stretch]]
            for earlier in [stretch - 1, *(sources[first.name] if type(first) is j.Mark else ())]:
                if earlier >= 0 and earlier not in waiting:
                    waiting.add(earlier)
                    heappush(queue, -earlier)
    return {label: live[stretch] for label, stretch in stretch_of.items()}


def members(bits: int) -> list[int]:
    return [index for index, digit in enumerate(reversed(f"{bits:b}")) if digit == "1"]
