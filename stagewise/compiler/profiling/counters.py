"""What it takes to turn the probes of a Wasm module into 64-bit counters."""

from collections.abc import Callable

from stagewise import Node, rule
from stagewise.compiler.profiling.probes import PROBE
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.wasi import PAGE
from stagewise.languages.typed.syntax import Type

Expansion = Callable[[w.Call | w.Op, int], w.Code]  # from an instruction and a spare local's number

NO_RESULT = w.Const(0)  # stands for the probe's result, which the next instruction drops


def is_probe(node: Node) -> bool:
    """Whether this is the probe procedure or a call of it. Lowering Bril puts `_` before a name."""
    return isinstance(node, w.Call | w.Function) and node.name in (PROBE, f"_{PROBE}")


def table_address(module: w.Module) -> int:
    return module.pages * PAGE


def with_counters(
    module: w.Module, export: str, count: int, spare: Type, expand: Expansion
) -> w.Module:
    """Add memory for `count` counters, and an exported function that gives their address.

    Each function that has probes gets a local of the type `spare`, and is rewritten by `expand`.
    """

    def expanded(function: w.Function) -> w.Function:
        if not any(map(is_probe, function.walk(w.Call))):
            return function
        types = w.local_types(function)
        body = _expanded(function.body, expand, len(types))
        return function.replace(body=body, locals=function.locals + 1, types=(*types, spare))

    functions = [expanded(each) for each in module.functions if not is_probe(each)]
    table = w.Function(f"rt:{export}", 0, 1, 0, (w.Const(table_address(module)),), export)
    return module.replace(pages=module.pages + count * 8 // PAGE + 1, functions=(*functions, table))


@rule
def _expanded(instruction: w.Call | w.Op, expand: Expansion, local: int) -> w.Code:
    return expand(instruction, local)
