"""What names mean at one point of a program, and where their values are kept."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyrsistent import pmap
from pyrsistent.typing import PMap

from stagewise import Meter, SchemaError
from stagewise.languages.console import Console
from stagewise.languages.syntax import Variable

Value = Callable[[], int]


class Point:
    """A place in a list of steps, which a jump may name before it is reached."""

    __slots__ = ("index",)
    index: int


# A step gives the point to jump to, or None to go on.
Step = Callable[[], Point | None]


class Routine:
    """A procedure, as steps that can be run.

    Procedures cannot be passed as values, so a nested one always sees the locals of the latest call
    of the procedure around it. That is why one current `frame` is enough.
    """

    def __init__(self) -> None:
        self.frame: list[Any] = []  # of the latest call; item 0 is its result
        self.size = 1
        self.params: list[int] = []
        self.array_params: dict[int, Variable] = {}  # by position
        self.arrays: list[tuple[int, int]] = []  # index in the frame, and size in bytes
        self.steps: list[Step] = []
        self.end = Point()
        self.private: dict[str | int, Binding] = {}  # slots, and names that nothing declares
        self.labels: dict[tuple[str, str], Point] = {}

    def allocate(self) -> int:
        self.size += 1
        return self.size - 1

    def point(self, label: str, side: str = "start") -> Point:
        return self.labels.setdefault((label, side), Point())


class Binding(NamedTuple):
    """A local is item `where` of its routine's frame. A global is at byte `where` of memory."""

    variable: Variable
    routine: Routine | None
    where: int


@dataclass
class Machine:
    console: Console
    meter: Meter
    memory: memoryview  # the globals, then the statics
    addressable: int  # how many of its bytes are globals
    free: int = 0
    depth: int = 0
    deepest: int = 0
    local_bytes: int = 0
    fuel: int = 0  # steps that are left before the meter must be charged again
    granted: int = 0
    globals: dict[str, Binding] = field(default_factory=dict)
    procedures: dict[str, Routine] = field(default_factory=dict)
    # State that a later stage adds, such as the heap of Typed.
    extras: dict[type, Any] = field(default_factory=dict)


class Environment(NamedTuple):
    machine: Machine
    routine: Routine
    steps: list[Step]  # where statements are being put
    variables: PMap[str, Binding] = pmap()
    procedures: PMap[str, Routine] = pmap()
    forwards: PMap[str, Routine] = pmap()  # declared by a `Forward` in this list of statements
    exits: PMap[type, Point] = pmap()  # where `Break`, `Continue` and `Exit` go
    cases: dict[int | None, Point] | None = None  # of the nearest `Switch`

    def lookup(self, name: str | int) -> Binding:
        """The variable with this name, or the slot with this number."""
        if isinstance(name, str):
            declared = self.variables.get(name) or self.machine.globals.get(name)
            if declared:
                return declared
        private = self.routine.private
        if name not in private:
            private[name] = Binding(Variable(str(name)), self.routine, self.routine.allocate())
        return private[name]

    def procedure(self, name: str) -> Routine:
        routine = self.procedures.get(name) or self.machine.procedures.get(name)
        if routine is None:
            raise SchemaError(f"no procedure {name!r} is declared")
        return routine

    def binding(self, new: Binding) -> "Environment":
        return self._replace(variables=self.variables.set(new.variable.name, new))

    def leaving(self, exits: dict[type, Point]) -> "Environment":
        return self._replace(exits=self.exits.update(exits))

    def mark(self, point: Point) -> Point:
        point.index = len(self.steps)
        return point
