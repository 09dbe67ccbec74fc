"""Which code is counted, and what follows from the executions of its stretches."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from stagewise.framework import Language, Node, Pipeline, Span
from stagewise.framework.stages.language import Interpreter
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.pipelines import stages_of
from stagewise.tools.driver.procedures import name_of
from stagewise.tools.driver.profiler import Code, Counts
from stagewise.tools.errors import Refusal, TargetError
from stagewise.tools.profiling.recording import Recording

# A main program with no head has this span. It is given no count, since line 1 may be a comment.
WHOLE = Span(1, 1)


class Executions(NamedTuple):
    procedure: Node
    blocks: Counter[int]  # The executions of the entry block are the calls of the procedure.


class Profiling:
    """The counted runs of one program. All have the same input, which is read from `stdin`.

    The `unoptimised` passes keep the source's calls and lines. If there are none, `passes` do.
    """

    def __init__(
        self,
        compiler: Description,
        tree: Node,
        passes: Pipeline,
        unoptimised: Pipeline,
        machine: Interpreter | None,
        stdin: Any,
        args: str,
    ) -> None:
        if compiler.profiler is None:
            raise Refusal("this compiler cannot count executions, so it makes no profiles")
        profiler = compiler.profiler()
        if machine is None or not any(map(profiler.can_count, stages_of(passes))):
            raise Refusal("these passes reach no stage with blocks to count; profile the source")
        self.stdin = Recording(stdin)
        self._profiler, self._machine, self._args = profiler, machine, args
        self._tree, self._passes, self._unoptimised = tree, passes, unoptimised or passes

    def of_source(self) -> Counts:
        """The counts of the unoptimised program, at the first stage that has blocks."""
        place = [*map(self._profiler.can_count, stages_of(self._unoptimised))].index(True)
        counts = self._counts(code := self._code(self._unoptimised, place))
        # A trap stops in the middle of a block, and of each block whose call is running. The counts
        # of blocks would then be too high, so each statement is counted.
        return self._counts(code, by_statement=True) if counts.trap else counts

    def of_compiled(self) -> tuple[Language, Counts]:
        """The counts of the code that the back end is given."""
        stages, (can_count, is_portable, _) = stages_of(self._passes), self._profiler
        place = max((is_portable(x), n) for n, x in enumerate(stages) if can_count(x))[1]
        return stages[place], self._counts(self._code(self._passes, place))

    def after(self, place: int, tree: Node) -> dict[str, Executions]:
        """The counts of the tree that the first `place` passes gave, if its stage has blocks."""
        code = self._code(self._passes, place, tree)
        return by_procedure(self._counts(code)) if self._profiler.can_count(code.stage) else {}

    def _code(self, passes: Pipeline, place: int, tree: Node | None = None) -> Code:
        done, rest = Pipeline._part([*passes][:place]), Pipeline._part([*passes][place:])
        tree = done(self._tree) if tree is None else tree
        return Code(tree, stages_of(passes)[place], rest, self._machine)

    def _counts(self, code: Code, by_statement: bool = False) -> Counts:
        try:
            return self._profiler.run(code, self.stdin.rewound(), self._args, by_statement)
        except TargetError as error:
            raise Refusal(
                f"there is no profile, for the code with probes failed: {error}"
            ) from None


def by_procedure(counts: Counts) -> dict[str, Executions]:
    """A block has run as often as its busiest stretch."""
    found: dict[str, Executions] = {}
    for procedure, block, _, executions in counts.stretches:
        blocks = found.setdefault(name_of(procedure), Executions(procedure, Counter())).blocks
        blocks[block] = max(blocks[block], executions)
    return found


def by_line(counts: Counts) -> dict[int, int]:
    """A line has run as often as its busiest part. A procedure's head runs at each call."""
    found = Counter[int]()
    for procedure, block, statements, executions in counts.stretches:
        for line in lines_of(statements) | _lines([] if block else [procedure]):
            found[line] = max(found[line], executions)
    return dict(sorted(found.items()))


def lines_of(statements: Iterable[Node]) -> set[int]:
    return _lines(node for each in statements for node in each.walk())


def _lines(nodes: Iterable[Node]) -> set[int]:
    return {each.span.line for each in nodes if each.span and each.span != WHOLE}
