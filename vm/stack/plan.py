"""What is decided about a program before any of it is translated."""

from functools import cached_property

from stagewise import graphs
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.storage import frame_size

_LONGEST = 3000  # instructions in one Python function, whose compilation takes time and memory
# CPython makes a call of over 30 arguments on the C stack, which limits the depth of recursion.
_MOST_PARAMETERS = 24


class Plan:
    """How one routine becomes Python.

    Most become one function whose locals are the slots. One that is too large for that is
    `divided`: it takes and keeps its slots in a list, and each piece of its code is a function.
    """

    def __init__(self, routine: i.Routine, number: int) -> None:
        self.routine, self.number = routine, number
        self.divided = len(routine.code) > _LONGEST or routine.parameters > _MOST_PARAMETERS

    @cached_property
    def heights(self) -> list[int]:
        return i.heights(self.routine)

    @cached_property
    def frame_size(self) -> int:
        return frame_size(self.routine, self.heights)

    @cached_property
    def arrivals(self) -> frozenset[int]:
        """The addresses that jumps go to."""
        return frozenset([int(to) for each in self.routine.code for to in graphs.targets(each)])

    @cached_property
    def cuts(self) -> list[int]:
        """The address at which each piece starts, and the end of the code."""
        cuts, end = [0], len(self.routine.code)
        for address in range(end):
            if address - cuts[-1] >= _LONGEST and not self.heights[address]:
                cuts.append(address)
        return [*cuts, end]

    @cached_property
    def bounces(self) -> bool:
        """Whether the routine may return a tail call, as a function, for its caller to make.

        Python has no tail calls, so the caller loops, as a trampoline, until it gets an integer.
        """
        calls = self.routine.walk(i.TailCall)
        return any(self.divided or call.routine != self.routine.name for call in calls)


class Layout:
    """A number for each global, array and routine, so that no name reaches the Python text."""

    def __init__(self, program: i.StackProgram) -> None:
        self.scalars = {name: n for n, name in enumerate(program.scalars)}
        self.arrays = {array.name: (n, array) for n, array in enumerate(program.arrays)}
        self.plans = {each.name: Plan(each, n) for n, each in enumerate(program.routines)}
        self.constants: list[object] = []

    def constant(self, value: object) -> str:
        """Keep a string, jump table or kind of trap in `constants`, and give Python to fetch it."""
        self.constants.append(value)
        return f"constants[{len(self.constants) - 1}]"
