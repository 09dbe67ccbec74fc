"""SSA: each value is defined once, and a block has parameters in place of φ-functions."""

from functools import partial
from typing import Literal

from stagewise import Language
from stagewise.graphs import BlockFlow
from stagewise.languages.ssa import checks, syntax
from stagewise.languages.ssa.interpreter import interpret
from stagewise.languages.ssa.syntax import (
    Block,
    Branch,
    Call,
    Check,
    Clear,
    Compute,
    Const,
    Edge,
    Effect,
    End,
    Function,
    Instruction,
    Jump,
    Load,
    Parameter,
    PrintText,
    Program,
    Return,
    Store,
    Switch,
    Trap,
)  # fmt: skip
from stagewise.languages.syntax import Variable

__all__ = [
    "SSA", "ArraySSA", "Block", "Branch", "Call", "Check", "Clear", "Compute", "Const", "Edge",
    "Effect", "End", "Function", "Instruction", "Jump", "Load", "Parameter", "PointerSSA",
    "PrintText", "Program", "Return", "Store", "Switch", "Trap",
]  # fmt: skip

SSA = Language(
    "SSA",
    entry=Program,
    productions=[
        Program, Variable, Function, Block, Parameter,
        Const, Compute, Check, Load, Store, Clear, Call, Effect, PrintText,
        Edge, Jump, Branch, Switch, Return, Trap,
    ],
    invariants={
        "each name is defined once": checks.misnamed,
        "a definition dominates its uses": checks.undominated,
        "every operand has its type": checks.mistyped,
    },
    interpreter=interpret,
    flow=BlockFlow(
        Function,
        lambda function: {each.label: (*each.body, each.end) for each in function.blocks},
        falls_through=lambda each: not isinstance(each, End),
    ),
    notation="stagewise.languages.ssa.notation:NOTATION",
    semantics="stagewise.languages.ssa.semantics:SEMANTICS",
)  # fmt: skip

# The part of SSA that converts to and from Flat: 32-bit words, and memory in named globals.
ArraySSA = SSA.extend(
    "ArraySSA",
    narrow={
        Compute: {"op": Literal[syntax.Anywhere, syntax.OfWords]},
        Effect: {"op": Literal["print_number", "print_byte", "read_number", "read_byte"]},
        Load: {"memory": str},
        Store: {"memory": str},
    },
    invariants={
        "a value is a word or a truth": partial(checks.foreign_types, allowed=["i32", "bool"])
    },
)

# The part of SSA that converts to and from Bril: no 32-bit words, and memory behind pointers.
PointerSSA = SSA.extend(
    "PointerSSA",
    remove=[Variable, Check, Clear, PrintText, Switch, Trap],
    narrow={
        Compute: {"op": Literal[syntax.Anywhere, syntax.OfBril]},
        Effect: {"op": Literal["print", "alloc", "free"]},
    },
    invariants={
        "no value is a word": partial(checks.foreign_types, allowed=["i64", "f64", "bool", "char"])
    },
)
