"""The stages of the stack VM: labelled stack code, and the same with its labels resolved."""

from stagewise import Language, Node
from stagewise.graphs import LinearFlow
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.interpreter import interpret
from stagewise.languages.targets.vm.verifier import faults


def _unsafe(program: i.StackProgram) -> list[Node]:
    return [fault.node for fault in faults(program)]


def _jumping_to(target: type) -> dict[type[Node], dict[str, object]]:
    cases = tuple[tuple[int, target], ...]  # type: ignore[valid-type]
    return {
        i.Jump: {"target": target},
        i.JumpIf: {"target": target},
        i.JumpTable: {"cases": cases, "default": target},
    }


_NOTATION = "stagewise.languages.targets.vm.notation:NOTATION"
_SAFE = "all that is named exists, and the stack never underflows and is empty at each jump"

StackCode = Language(
    "StackCode",
    entry=i.StackProgram,
    productions=[i.StackProgram, i.Array, i.Routine, i.Label, *i.FORMS],
    narrow=_jumping_to(str),
    invariants={_SAFE: _unsafe},
    interpreter=interpret,
    notation=_NOTATION,
    flow=LinearFlow(
        i.Routine,
        "code",
        label=i.Label,
        falls_through=lambda instruction: type(instruction) not in i.ENDINGS,
        goto=i.Jump,
    ),
)

Assembled = Language(
    "Bytecode",
    entry=i.Bytecode,
    productions=[i.Bytecode, i.StackProgram, i.Array, i.Routine, *i.FORMS],
    narrow=_jumping_to(int),
    invariants={_SAFE: lambda bytecode: _unsafe(bytecode.program)},
    notation=_NOTATION,
)
