"""Running a program with a numbered probe in each stretch, on the machine that it is meant for."""

import io
import re
from collections import Counter
from typing import Any

from stagewise import Language, Node, Pipeline, deep
from stagewise.compiler.profiling.count_probes import count_probes
from stagewise.compiler.profiling.probes import MARK, takes_probes, with_probes
from stagewise.graphs.graph import Block
from stagewise.languages.bril import Bril
from stagewise.languages.console import Console, split_arguments
from stagewise.languages.flat import Flat
from stagewise.languages.linear import Linear
from stagewise.languages.targets.wasm.artifact import Binary
from stagewise.languages.targets.wasm.wasi import ProbeMeter
from stagewise.tools.driver.parts import offering
from stagewise.tools.driver.pipelines import is_movable
from stagewise.tools.driver.profiler import Code, Counts, Profiler, Stretch

_REPORT = re.compile(re.escape(MARK) + rb"(\d+)\n")


def _run(code: Code, stdin: io.BufferedIOBase, args: str, by_statement: bool) -> Counts:
    places: list[tuple[Node, int, Block]] = []

    def number(procedure: Node, block: int, statements: Block) -> int:
        places.append((procedure, block, statements))
        return len(places) - 1

    with deep():
        probed = with_probes(code.tree, code.stage, lambda _: by_statement, number)
    compiled = _finishing(code.rest, len(places))(probed)
    reports, meter = _Reports(), ProbeMeter()
    console = Console(stdin, reports, split_arguments(args))
    outcome = offering(code.machine, compiled, console, meter=meter)
    counts = meter.probes or [reports.seen[b"%d" % n] for n in range(len(places))]
    return Counts(
        [Stretch(*place, n) for place, n in zip(places, counts, strict=False)], outcome.trap
    )


def _finishing(rest: Pipeline, probes: int) -> Pipeline:
    """The passes that take probed code to its machine.

    Optional passes are left out: they cannot change the counts, and one might inline the probes.
    """
    needed = [each for each in rest if not is_movable(each)]
    names = [each.name for each in needed]
    if "link-runtime" in names and needed[-1].target.entry is Binary:
        needed.insert(names.index("link-runtime"), count_probes.configure(probes=probes))
    return Pipeline._part(needed)


class _Reports(io.BufferedIOBase):
    """Takes a program's output, and keeps only how often each probe has printed its number."""

    def __init__(self) -> None:
        self.seen, self._unfinished = Counter[bytes](), b""

    def write(self, data: Any) -> int:
        text = self._unfinished + data
        self.seen.update(_REPORT.findall(text))
        self._unfinished = text[-32:].rpartition(b"\n")[2]
        return len(data)


def _is_portable(stage: Language) -> bool:
    return stage in (Linear, Flat, Bril)


PROFILER = Profiler(takes_probes, _is_portable, _run)
