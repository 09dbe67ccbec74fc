"""Shrinking a Bril program in few tries, since each try of a filter starts a process."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from stagewise import LimitError, Meter, Node, deep
from stagewise.compiler.bril import edits
from stagewise.compiler.bril.edits import PLAIN
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.interpreter import Run
from stagewise.languages.bril.running import World, arguments
from stagewise.languages.console import console_for
from stagewise.languages.outcome import Trapped
from stagewise.languages.sources.bril.spelling import renamed

STEPS = 200_000  # the limit on the run in which `_Watched` records values
SMALL = 40  # instructions; a longer function only loses code and branches, which saves tries
NEAR = 3  # how many other variables are tried in place of one


class Reduction:
    """Shrinks `program`. `accept(candidate)` says whether a smaller one still shows the fault."""

    def __init__(
        self, program: b.Program, args: tuple[str, ...], accept: Callable[[Node], bool]
    ) -> None:
        self.best, self.args, self.accept = program, args, accept

    def run(self) -> None:
        before = None
        while before is not self.best:
            before = self.best
            self.drop_functions()
            for step in (self.drop_stretches, self.simplify, self.dissolve):
                for name in [each.name for each in self.best.functions]:
                    step(name)
                if self.best is not before:
                    break

    def tried(self, candidate: b.Program) -> bool:
        if accepted := self.accept(candidate):
            self.best = candidate
        return accepted

    def tried_body(self, name: str, body: Iterable[b.Instruction]) -> bool:
        return self.tried(edits.with_body(self.best, name, body))

    def function(self, name: str) -> b.Function:
        """The function of this name in the best program, or an empty one if it was deleted."""
        found = (each for each in self.best.functions if each.name == name)
        return next(found, b.Function(name, (), None, ()))

    def drop_functions(self) -> None:
        def others() -> list[str]:
            return [each.name for each in self.best.functions if each.name != b.MAIN]

        for start, end in _stretches(lambda: len(others())):
            self.tried(edits.without_functions(self.best, others()[start:end]))

    def drop_stretches(self, name: str) -> None:
        self.tidy(name)
        for start, end in _stretches(lambda: len(self.function(name).body)):
            if self.tried_body(name, edits.without_stretch(self.function(name), start, end)):
                self.tidy(name)

    def tidy(self, name: str) -> None:
        for edit in (edits.straightened, edits.without_dead_code):
            self.tried_body(name, edit(self.function(name)))

    def simplify(self, name: str) -> None:
        at, seen = len(self.function(name).body), _Watched.values(self.best, self.args)
        while (at := min(at, len(self.function(name).body)) - 1) >= 0:
            if any(self.tried_body(name, x) for x in _simpler(self.function(name), at, seen)):
                self.tidy(name)

    def dissolve(self, name: str) -> None:
        """Inline a function that is called once. Failing that, drop its parameters and result."""
        callee = self.function(name)
        calls = [
            (caller, at)
            for caller in self.best.functions
            for at, each in enumerate(caller.body)
            if isinstance(each, b.Call) and each.function == name
        ]
        if len(calls) == 1 and (caller := calls[0][0]) is not callee:
            joined = edits.with_body(self.best, caller.name, edits.inlined(*calls[0], callee))
            if self.tried(edits.without_functions(joined, [name])):
                return
        seen = _Watched.values(self.best, self.args)
        for index, each in reversed([*enumerate(callee.params)] if name != b.MAIN else []):
            value = seen.get(id(each), PLAIN.get(each.type, [None])[0])
            self.tried(edits.without_parameter(self.best, name, index, value))
        if callee.result:
            self.tried(edits.without_result(self.best, name))


def _stretches(length: Callable[[], int]) -> Iterator[tuple[int, int]]:
    """Ranges to delete from a list: the whole, then halves, and so on down to single items.

    The list may shrink between two ranges, so `length()` is asked each time.
    """
    size = length()
    while size:
        end = length()
        while end > 0:
            yield (start := max(end - size, 0)), end
            end = min(start, length())
        size = min(size // 2, (length() + 1) // 2)


def _simpler(function: b.Function, at: int, seen: dict[int, Any]) -> Iterator[edits.Body]:
    """Bodies in which the instruction at `at` is simplified or gone.

    A branch becomes a jump. An assignment is deleted, or becomes a constant (first the value that
    it was `seen` to give), or its readers read another variable.
    """
    before, instruction, after = function.body[:at], function.body[at], function.body[at + 1 :]
    dest, types = b.dest_of(instruction), b.types_in(function)
    if isinstance(instruction, b.Branch):
        for label in (instruction.then, instruction.orelse):
            yield edits.straightened(function.replace(body=(*before, b.Jump(label), *after)))
    if dest is None or len(function.body) > SMALL:
        return
    yield edits.mended(function, [each for each in function.body if b.dest_of(each) != dest])
    if types[dest] in PLAIN and not isinstance(instruction, b.Const):
        for value in [seen.get(id(instruction), PLAIN[types[dest]][0]), *PLAIN[types[dest]]]:
            yield [*before, b.Const(dest, types[dest], value), *after]
    earlier = [*b.reads(instruction), *map(b.dest_of, before[::-1]), *types]
    alike = dict.fromkeys(x for x in earlier if x and x != dest and types[x] == types[dest])
    for other in [*alike][:NEAR]:
        yield [*before, *renamed(after, {dest: other})]
    if isinstance(instruction, b.Value) and instruction.op == "id":
        yield renamed((*before, *after), {dest: instruction.args[0]})


class _Watched(Run):
    """An interpreter that records the first value of each operation and parameter, by node `id`."""

    seen: dict[int, Any]

    @staticmethod
    def values(program: b.Program, args: tuple[str, ...]) -> dict[int, Any]:
        run = _Watched(program, World(console_for(args), Meter(STEPS)))
        run.seen = {}
        with suppress(Trapped, LimitError), deep():
            run.call(main := b.main_of(program), arguments(main, args), 1)
        return {key: x for key, x in run.seen.items() if isinstance(x, int | float | str)}

    def value(self, instruction: b.Value, args: Sequence[Any]) -> Any:
        self.seen.setdefault(id(instruction), value := super().value(instruction, args))
        return value

    def call(self, function: b.Function, arguments: Sequence[Any], depth: int) -> Any:
        for each, value in zip(function.params, arguments, strict=True):
            self.seen.setdefault(id(each), value)
        return super().call(function, arguments, depth)
