"""The last stages. Instructions calls the runtime, Linked includes it, and Wasm is the bytes."""

from collections.abc import Iterator

from stagewise import Language, Node
from stagewise.framework.stages.amendments import amendments
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.addressed import Segment
from stagewise.languages.targets.wasm.artifact import Binary
from stagewise.languages.targets.wasm.interpreter import interpret
from stagewise.languages.targets.wasm.validation import faults

_NOTATION = "stagewise.languages.targets.wasm.notation:TEXT"

Instructions = Language(
    "Instructions",
    entry=w.Module,
    productions=[
        w.Module, Segment, w.GlobalWord, w.Function,
        w.Op, w.Const, w.Long, w.Double, w.Local, w.Global, w.Access,
        w.Call, w.Br, w.BrTable, w.Block, w.If,
    ],
    invariants=amendments({"the module is valid": faults}),
    interpreter=interpret,
    notation=_NOTATION,
)  # fmt: skip


def _stray_calls(module: w.Module) -> Iterator[Node]:
    names = {each.name for each in module.functions} | {each.name for each in module.imports}
    return (call for call in module.walk(w.Call) if call.name not in names)


Linked = Instructions.extend(
    "Linked", add=[w.Import], invariants={"every call has its function": _stray_calls}
)

Wasm = Language("Wasm", entry=Binary, productions=[Binary], notation=_NOTATION)
