"""The last stage as text for the GNU assembler, on x86-64 Linux."""

import subprocess
import tempfile
from pathlib import Path

from . import syntax as s

JUMPS = {None: "jmp", "==": "je", "!=": "jne", "<": "jl", "<=": "jle", ">": "jg", ">=": "jge"}

RUNTIME = """
#include <stdio.h>
long read_int(void) { long n; return scanf("%ld", &n) == 1 ? n : 0; }
void print_int(long n) { printf("%ld\\n", n); }
"""


def assembly(code: s.Code) -> str:
    frame = max((-home.offset for home in code.walk(s.Stack)), default=0)
    aligned = frame + frame % 16
    lines = ['\t.section .note.GNU-stack,"",@progbits', "\t.text", "\t.globl main", "main:"]
    lines += ["\tpushq %rbp", "\tmovq %rsp, %rbp", f"\tsubq ${aligned}, %rsp", "\tjmp .Lstart"]
    for label, block in code.blocks.items():
        lines += [f".L{label}:", *(f"\t{spell(each)}" for each in block)]
    return "\n".join(lines) + "\n"


def spell(node: s.Instruction | s.Operand) -> str:
    match node:
        case s.Const(value):
            return f"${value}"
        case s.Register(name):
            return f"%{name}"
        case s.Stack(offset):
            return f"{offset}(%rbp)"
        case s.Op(mnemonic, source, target):
            return f"{mnemonic} {spell(source)}, {spell(target)}"
        case s.Call(routine):
            return f"call {routine}"
        case s.Jump(label, when):
            return f"{JUMPS[when]} .L{label}"
        case s.Return():
            return "xorl %eax, %eax; leave; ret"
    raise NotImplementedError(node)


def run_natively(code: s.Code, *inputs: int) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.s").write_text(assembly(code))
        Path(folder, "runtime.c").write_text(RUNTIME)
        subprocess.run(["gcc", "main.s", "runtime.c", "-o", "main"], cwd=folder, check=True)
        given = " ".join(map(str, inputs))
        printed = subprocess.check_output([Path(folder, "main")], input=given, text=True)
    return [int(word) for word in printed.split()]
