"""Which way each branch in the passes' code has gone.

Coverage tools count lines, but one `case` of a rule is many branches, and the search must know how
far a pattern matched. So this module traces bytecode instructions.
"""

import dis
import linecache
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import groupby
from types import CodeType, FrameType
from typing import Any, NamedTuple

from stagewise.framework import Span
from stagewise.framework.nodes.run import current

Arc = tuple[int, int]  # the addresses of two instructions that ran in turn
Arcs = dict[Span | None, set[Arc]]  # by the node that was being rewritten
START = -1


class Gap(NamedTuple):
    """Lines that never ran, or one with branches that went only one way."""

    file: str
    first: int
    last: int
    branches: int

    def __str__(self) -> str:
        lines = f"{self.first}-{self.last}" if self.last > self.first else self.first
        what = f"{self.branches} of its branches went only one way"
        text = linecache.getline(self.file, self.first).strip()
        parts = f"{self.file}:{lines}", what if self.branches else "never ran", text
        return ": ".join(filter(None, parts))


class Coverage:
    """Each instruction of `codes` has an address, which is the same in every process."""

    def __init__(self, codes: Iterable[CodeType]) -> None:
        self._addresses: dict[int, list[int]] = {}  # for each offset of each code
        self._listings: dict[int, dict[int, dis.Instruction]] = {}
        self.forks: set[int] = {START}
        base = 0
        for code in {id(each): each for each in codes}.values():
            listing = {base + each.offset: each for each in _body(code)}
            addresses = [*range(base, base := base + len(code.co_code))]
            # An EXTENDED_ARG has the address of the instruction that it belongs to.
            for offset in reversed(range(0, len(addresses), 2)):
                if code.co_code[offset] == dis.EXTENDED_ARG:
                    addresses[offset] = addresses[offset + 2]
            self._addresses[id(code)], self._listings[id(code)] = addresses, listing
            self.forks |= {at for at, each in listing.items() if "JUMP" in each.opname}

    def traced(self, function: Callable[..., Any], arcs: Arcs) -> Any:
        """Wrap `function`, so that calling it records in `arcs` each arc that it takes."""

        def enter(frame: FrameType, event: str, argument: object) -> Any:
            if (addresses := self._addresses.get(id(frame.f_code))) is None:
                return None
            last, note = START, arcs.setdefault(current().span, set()).add

            def step(frame: FrameType, event: str, argument: object) -> Any:
                nonlocal last
                note((last, last := addresses[frame.f_lasti]))
                return step

            frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes = step, False, True
            return step

        def watched(*arguments: Any) -> Any:
            outer = sys.gettrace()
            sys._getframe().f_trace_opcodes = True  # Python 3.12 wants to know beforehand
            sys.settrace(enter)
            try:
                return function(*arguments)
            finally:
                sys.settrace(outer)

        return watched

    def gaps(self, codes: Collection[CodeType], arcs: Collection[Arc]) -> list[Gap]:
        ways: dict[int, set[int]] = {to: set() for _, to in arcs}
        for at, to in arcs:
            if at in ways and at != to:
                ways[at].add(to)
        lines: dict[tuple[str, int], int | None] = {}  # one-way branches, or None if it never ran
        for code in codes:
            for line, branches in self._lines(self._listings[id(code)], ways):
                known = lines.get(key := (code.co_filename, line))
                lines[key] = known if branches is None else (known or 0) + branches
        found = []
        runs = groupby(sorted(lines), lambda key: (key[0], lines[key] is None or key[1]))
        for (file, _), run in runs:
            first, *rest = [line for _, line in run]
            if (branches := lines[file, first]) != 0:
                found.append(Gap(file, first, max([first, *rest]), branches or 0))
        return found

    def _lines(
        self, listing: dict[int, dis.Instruction], ways: dict[int, set[int]]
    ) -> Iterator[tuple[int, int | None]]:
        """Yield each instruction's line, with 1 for a one-way branch, or `None` if it never ran.

        A pattern's test of a class or length is no gap if it always passes, as the types may ensure
        it.
        """
        since_match = 9
        for at, each in listing.items():
            is_match = each.opname.startswith("MATCH_") or each.opname == "GET_LEN"
            since_match = 0 if is_match else since_match + 1
            if not (each.positions and (line := each.positions.lineno)):
                continue
            one_way = "JUMP" in each.opname and "_IF_" in each.opname and len(ways.get(at, ())) == 1
            if one_way and since_match <= 3:
                one_way = at - each.offset + each.argval in ways[at]
            yield line, int(one_way) if at in ways else None


def _body(code: CodeType) -> list[dis.Instruction]:
    """Tracing starts after the first `RESUME`."""
    instructions = [*dis.get_instructions(code)]
    return instructions[[each.opname for each in instructions].index("RESUME") + 1 :]
