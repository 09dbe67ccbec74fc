"""Probes: calls, at the start of each stretch of a block, to a procedure that prints its argument.

Printing is an effect, so every correct pass keeps the probes, and every machine can run them.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from stagewise import Language, Node
from stagewise.graphs.graph import Block
from stagewise.languages import bril as b
from stagewise.languages import ssa as x
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear

PROBE = "<probe>"  # the name of that procedure
MARK = b"\x10 \x1e "  # what it prints before the number and a newline

# Gives a probe's argument, from its procedure, the number of its block, and its stretch.
Argument = Callable[[Any, int, Block], int]


def takes_probes(stage: Language) -> bool:
    return stage.entry in (s.Program, b.Program, x.Program) and stage.flow is not None


def with_probes(
    program: Any, stage: Language, ends: Callable[[Node], bool], argument: Argument
) -> Any:
    """Cut each block into stretches, and put a probe at the start of each.

    A stretch ends with its block, or with the first statement for which `ends` holds.
    """

    def blocks(procedure: Node) -> Iterator[list[Any]]:
        for n, block in enumerate(stage.flow(procedure).blocks):
            code: list[Node] = []
            for stretch in _stretches(block, ends):
                probe = _probe(argument(procedure, n, stretch), stage)
                labels = sum(map(_is_label, stretch))
                code += *stretch[:labels], *probe, *stretch[labels:]
            yield code

    def probed(procedure: Any) -> Any:
        if not isinstance(procedure, x.Function):
            return procedure.replace(body=tuple([y for code in blocks(procedure) for y in code]))
        entry, first, *rest = blocks(procedure)  # the graph's entry is no block of SSA's own
        pairs = zip(procedure.blocks, [entry + first, *rest], strict=True)
        new = [block.replace(body=tuple(code[:-1])) for block, code in pairs]
        return procedure.replace(blocks=tuple(new))

    if isinstance(program, s.Program):
        procedures = (*map(probed, program.procedures), _printer(Linear))
        return program.replace(procedures=procedures, main=probed(program.main))
    return program.replace(functions=(*map(probed, program.functions), _printer(stage)))


def _stretches(block: Block, ends: Callable[[Node], bool]) -> Iterator[Block]:
    """The stretches of a block. Each label starts one, since a jump to it skips earlier labels."""
    start = 0
    for end, (each, following) in enumerate(pairwise(block), 1):
        if _is_label(following) if _is_label(each) else ends(each):
            yield block[start:end]
            start = end
    yield block[start:]


def _is_label(statement: Node) -> bool:
    return isinstance(statement, s.Label | b.Label)


def _probe(n: int, stage: Language) -> list[Node]:
    if stage.entry is s.Program:
        return [s.Eval(s.Call(PROBE, (s.Const(n),)))]
    if stage.entry is b.Program:
        return [b.Const(PROBE, "int", n), b.Call(PROBE, (PROBE,))]
    name, printer = f"{PROBE}{n}", _printer(stage)
    call = x.Call(PROBE, (name,), printer.result and f"{name}.result", printer.result)
    return [x.Const(name, printer.blocks[0].params[0].type, n), call]


@cache
def _printer(stage: Language) -> Any:
    """The procedure that probes call. For SSA it is translated from that of Flat or of Bril."""
    if stage.entry is s.Program:
        body = s.PrintText(MARK), s.PrintNumber(s.Slot(0)), s.PrintText(b"\n"), s.Return()
        return s.Procedure(PROBE, (s.Variable("n"),), body)
    if stage.entry is b.Program:
        marks = [b.Const(each, "char", each) for each in MARK.decode().split(" ")[:2]]
        show = b.Effect("print", (*[each.dest for each in marks], "n"))
        return b.Function(PROBE, (b.Parameter("n", "int"),), None, (*marks, show))
    from stagewise.passes.ssa.from_bril import from_bril
    from stagewise.passes.ssa.from_flat import from_flat

    if x.PrintText in stage.productions:
        flat = s.Program((), (_printer(Linear),), s.main_program(s.Return()))
        return from_flat(flat).functions[0]
    return from_bril(b.Program((_printer(b.Bril), b.Function("main", (), None, ())))).functions[0]
