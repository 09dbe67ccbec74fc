from stagewise import scheme, transform

from . import syntax as s
from .stages import Atom, Blocks, Instructions

RAX, RDI = s.Register("rax"), s.Register("rdi")
MNEMONICS: dict[s.Operator, s.Mnemonic] = {"+": "addq", "-": "subq", "*": "imulq"}


@transform(Blocks, Instructions)
def select_instructions(graph: s.Graph) -> s.Code:
    """x = a + b  =>  movq a, %rax; addq b, %rax; movq %rax, x"""
    return s.Code({label: block(tail) for label, tail in graph.blocks.items()})


def block(tail: s.Tail) -> tuple[s.Instruction, ...]:
    steps = tail.walk(s.Assign | s.Print | s.Goto | s.Branch | s.Stop)
    return tuple(instruction for step in steps for instruction in select(step))


@scheme()
def select(step: s.Stmt | s.Tail) -> list[s.Instruction]:
    match step:
        case s.Assign(name, s.Input()):
            return [s.Call("read_int"), s.Op("movq", RAX, s.Var(name))]
        case s.Assign(name, s.Binary(op, a, b)):
            compute = s.Op(MNEMONICS[op], atom(b), RAX)
            return [s.Op("movq", atom(a), RAX), compute, s.Op("movq", RAX, s.Var(name))]
        case s.Assign(name, a):
            return [s.Op("movq", atom(a), s.Var(name))]
        case s.Print(a):
            return [s.Op("movq", atom(a), RDI), s.Call("print_int")]
        case s.Branch(s.Compare(relation, a, b), then, orelse):
            compare = s.Op("cmpq", atom(b), RAX)
            return [s.Op("movq", atom(a), RAX), compare, s.Jump(then, relation), s.Jump(orelse)]
        case s.Goto(label):
            return [s.Jump(label)]
    return [s.Return()]


def atom(e: s.Expr) -> Atom:
    assert isinstance(e, Atom)  # the stage narrows it, which the type checker cannot see
    return e
