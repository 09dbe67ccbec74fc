"""Tracing: a path through code that runs often becomes one Python function, a trace.

A trace handles only the common case. If an instruction might trap, the trace brings the machine's
state up to date and hands that instruction to the plain machine, which runs one at a time. So traps
and counts are the same as without traces.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from typing import Any, ClassVar, Protocol

from stagewise import Meter
from stagewise.vm.fuel import BATCH

# Gives `pc`, the instructions and jumps that ran, and whether another trace may go on from there.
Trace = Callable[[], tuple[int, int, int, bool]]

_HOT = 16  # visits to an address before a trace from it pays for its compilation


class Machine(Protocol):
    pc: int
    meter: Meter
    counts: dict[str, int]


class Uncommon(Exception):
    """The instruction is left to the plain machine."""


class Tracer(ABC):
    """Writes the trace from a machine's `pc`. Only integers of the program reach the text."""

    LONGEST: ClassVar[int]  # instructions

    def __init__(self, machine: Machine) -> None:
        self.names: dict[str, Any] = {"__builtins__": {}, "machine": machine}
        self.pc, self.executed, self.jumps = machine.pc, 0, 0
        self.body: list[str] = []
        self.retreat = ""  # the statement that exits the trace just before the current instruction

    @abstractmethod
    def translate(self) -> str | None:
        """Translate an instruction. Gives the next address, if that is known only at run time."""

    @abstractmethod
    def entry(self, refuse: str) -> list[str]:
        """The first statements. They run `refuse` if the stack has no room for the trace."""

    @abstractmethod
    def updates(self) -> list[str]:
        """The statements that bring the machine up to date."""

    def trace(self) -> Trace:
        refuse, last = self.leave(self.pc, going=False), self.follow()
        exec("\n ".join(["def trace():", *self.entry(refuse), *self.body, last]), self.names)
        trace: Trace = self.names["trace"]
        return trace

    def follow(self) -> str:
        """Translate until the path repeats, grows too long or ends. Give the trace's last line."""
        seen: set[int] = set()
        while self.pc not in seen and self.executed < self.LONGEST:
            seen.add(self.pc)
            self.retreat = self.leave(self.pc, going=False)
            self.executed += 1
            try:
                if computed := self.translate():
                    return self.leave(computed)
            except Uncommon:
                return self.retreat
        return self.leave(self.pc)

    def require(self, condition: str) -> None:
        self.body.append(f"if not ({condition}): {self.retreat}")

    def leave(self, pc: int | str, going: bool = True) -> str:
        return "; ".join([*self.updates(), f"return {pc}, {self.executed}, {self.jumps}, {going}"])


class Traces:
    """The traces of one run, by the address at which each starts."""

    def __init__(self, machine: Machine, tracer: type[Tracer]) -> None:
        self.machine, self.tracer = machine, tracer
        self.traces: dict[int, Trace] = {}
        self.visits: Counter[int] = Counter()

    def run(self) -> bool:
        """Run traces for a while. False if the next instruction is for the plain machine."""
        machine, traces, pc = self.machine, self.traces, self.machine.pc
        if pc not in traces:
            self.visits[pc] += 1
            if self.visits[pc] < _HOT:
                return False
            traces[pc] = self.tracer(machine).trace()
        meter, batch, instructions, jumps = machine.meter, BATCH, 0, 0
        if meter.steps is not None:  # the plain machine takes the last steps, so a limit is exact
            batch = min(batch, meter.steps - meter.used - self.tracer.LONGEST)
        going = batch > 0
        while going and instructions < batch and pc in traces:
            pc, executed, jumped, going = traces[pc]()
            instructions += executed
            jumps += jumped
        machine.pc = pc
        machine.counts["instructions"] += instructions
        machine.counts["jumps"] += jumps
        meter.spend(instructions)
        return going
