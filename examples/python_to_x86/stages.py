"""The stages. Each interpreter takes a tree and the inputs, and gives the numbers printed."""

from collections.abc import Iterator

from stagewise import Language, Node
from stagewise.graphs import BlockFlow

from . import syntax as s
from .interpreters import run_code, run_graph, run_module
from .notation import ASSEMBLY, BLOCKS, TREES

Atom = s.Const | s.Var


def rebindings(module: s.Module) -> Iterator[Node]:
    bound = {statement.name for statement in module.walk(s.Assign)}
    for let in module.walk(s.Let):
        if let.name in bound:
            yield let
        bound.add(let.name)


def is_encodable(op: s.Op) -> bool:
    if op.mnemonic == "imulq" and not isinstance(op.target, s.Register):
        return False
    if isinstance(op.source, s.Const) and not -(2**31) <= op.source.value < 2**31:
        return op.mnemonic == "movq" and isinstance(op.target, s.Register)
    both_in_memory = isinstance(op.source, s.Stack) and isinstance(op.target, s.Stack)
    return not both_in_memory and not isinstance(op.target, s.Const)


def unencodable(code: s.Code) -> Iterator[Node]:
    return (op for op in code.walk(s.Op) if not is_encodable(op))


def steps(graph: s.Graph) -> dict[str, Iterator[Node]]:
    kinds = s.Assign | s.Print | s.Goto | s.Branch | s.Stop
    return {label: tail.walk(kinds) for label, tail in graph.blocks.items()}


def falls_through(instruction: s.Instruction) -> bool:
    if isinstance(instruction, s.Jump):
        return instruction.when is not None
    return not isinstance(instruction, s.Return)


Python = Language(
    "Python",
    entry=s.Module,
    productions=[
        s.Module, s.Assign, s.Print, s.If, s.While,
        s.Const, s.Var, s.Input, s.Binary, s.Compare, s.Not, s.And, s.Or, s.IfExp, s.Let,
    ],
    interpreter=run_module,
    notation=TREES,
)  # fmt: skip

Conditionals = Python.extend("Conditionals", remove=[s.Not, s.And, s.Or])

Unique = Conditionals.extend("Unique", invariants={"no Let hides a name": rebindings})

Monadic = Unique.extend(
    "Monadic",
    narrow={
        s.Binary: {"left": Atom, "right": Atom},
        s.Compare: {"left": Atom, "right": Atom},
    },
)

Blocks = Monadic.extend(
    "Blocks",
    entry=s.Graph,
    add=[s.Graph, s.Then, s.Goto, s.Branch, s.Stop],
    remove=[s.Module, s.If, s.While, s.IfExp, s.Let],
    narrow={s.Assign: {"value": Atom | s.Input | s.Binary}, s.Print: {"value": Atom}},
    drop=["no Let hides a name"],
    interpreter=run_graph,
    notation=BLOCKS,
    flow=BlockFlow(s.Graph, steps, entry=lambda graph: "start"),
)

Instructions = Language(
    "Instructions",
    entry=s.Code,
    productions=[s.Code, s.Op, s.Call, s.Jump, s.Return, s.Const, s.Var, s.Register],
    interpreter=run_code,
    notation=ASSEMBLY,
    flow=BlockFlow(
        s.Code,
        lambda code: code.blocks,
        entry=lambda code: "start",
        falls_through=falls_through,
        goto=s.Jump,
        rebuild=lambda code, blocks: s.Code(blocks),
    ),
)

Homes = Instructions.extend("Homes", add=[s.Stack], remove=[s.Var])

X86 = Homes.extend("X86", invariants={"each instruction has an encoding": unencodable})
