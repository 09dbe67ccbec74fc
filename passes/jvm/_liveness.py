"""Which locals of a JVM method may be read before they are next set."""

from collections.abc import Iterator

from stagewise.graphs import ENTRY
from stagewise.graphs.live import live_bits
from stagewise.languages.targets.jvm import JvmCode
from stagewise.languages.targets.jvm import instructions as j


def live_locals(method: j.Method) -> dict[j.Destination, int]:
    """The bit set of the locals that are live at each label, and under 0 at the entry."""
    graph = JvmCode.flow(method)
    live = live_bits(graph, map(_accesses, graph.blocks)).at_start
    return {label: live[block] or 0 for label, block in {0: ENTRY, **graph.block_at}.items()}


def _accesses(block: j.Code) -> Iterator[tuple[int, int]]:
    for each in block:
        if type(each) is j.Local and each.op.endswith("store"):
            yield 0, 1 << each.index
        elif type(each) is j.Local or type(each) is j.Iinc:
            yield 1 << each.index, 0
