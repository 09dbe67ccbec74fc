"""How the stages are written: as Python, then as labelled blocks, then as AT&T assembly."""

from stagewise.notation import Notation

from . import syntax as s

JUMPS = {None: "jmp", "==": "je", "!=": "jne", "<": "jl", "<=": "jle", ">": "jg", ">=": "jge"}

TREES = Notation(
    {
        s.Const:   "{value}",
        s.Var:     "{name}",
        s.Input:   "int(input())",
        s.Binary:  "{left} {operator} {right}",
        s.Compare: "{left} {relation} {right}",
        s.Not:     "not {operand}",
        s.And:     "{left} and {right}",
        s.Or:      "{left} or {right}",
        s.IfExp:   "({then} if {test} else {orelse})",
        s.Let:     "(let {name} = {value} in {body})",
        s.Assign:  "{name} = {value}",
        s.Print:   "print({value})",
        s.If:      "if {test}:\n    {then}{orelse?\nelse:\n    {orelse}}",
        s.While:   "while {test}:\n    {body}",
        s.Module:  ["pass{body=()}", "{body\n...}"],
    },
    precedence=[
        ("left", s.Or),
        ("left", s.And),
        ("right", s.Not),
        ("none", "==", "!=", "<", "<=", ">", ">="),
        ("left", "+", "-"),
        ("left", "*"),
    ],
    comment="#",
)  # fmt: skip

BLOCKS = TREES.extend(
    {
        s.Then:   "{first}\n{rest}",
        s.Goto:   "goto {label}",
        s.Branch: "if {test} goto {then} else goto {orelse}",
        s.Stop:   "stop",
        s.Graph:  "{blocks: {}:\n    {}\n...}",
    }
)  # fmt: skip

ASSEMBLY = Notation(
    {
        s.Const:    "${value}",
        s.Var:      "{name}",
        s.Register: "%{name}",
        s.Stack:    "{offset}(%rbp)",
        s.Op:       "{mnemonic} {source}, {target}",
        s.Call:     "call {routine}",
        s.Jump:     [f"{jump} {{label}}{{when={when!r}}}" for when, jump in JUMPS.items()],
        s.Return:   "jmp conclusion",
        s.Code:     "{blocks: {}:\n    {}\n...}",
    },
    comment="#",
)  # fmt: skip
