"""For counting Bril's instructions: each stretch starts with a probe that gives its length."""

from stagewise import Node, transform
from stagewise.compiler.profiling.probes import with_probes
from stagewise.graphs.graph import Block
from stagewise.languages import bril as b


@transform(b.Bril, b.Bril)
def probe_instructions(program: b.Program) -> b.Program:
    """.L: a; b; call @f; c; jmp .M   =>   .L: probe 3; a; b; call @f; probe 2; c; jmp .M

    A stretch ends wherever Wasm may trap, so what follows a trap is not counted.
    """
    probed: b.Program = with_probes(program, b.Bril, _may_trap, _length)
    return probed


def _may_trap(each: Node) -> bool:
    return isinstance(each, b.Call) or (isinstance(each, b.Value) and each.op in ("div", "alloc"))


def _length(function: b.Function, block: int, stretch: Block) -> int:
    return sum(not isinstance(each, b.Label) for each in stretch)
