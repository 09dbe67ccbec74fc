"""The last stage as text for the GNU assembler, on x86-64 Linux."""

import subprocess
import tempfile
from pathlib import Path

from . import syntax as s
from .stages import X86

PROGRAM = """\
    .section .note.GNU-stack,"",@progbits
    .text
    .globl main
main:
    pushq %rbp
    movq %rsp, %rbp
    subq ${frame}, %rsp
    jmp start
{blocks}
conclusion:
    xorl %eax, %eax
    leave
    ret
"""

RUNTIME = """
#include <stdio.h>
long read_int(void) { long n; return scanf("%ld", &n) == 1 ? n : 0; }
void print_int(long n) { printf("%ld\\n", n); }
"""


def assembly(code: s.Code) -> str:
    frame = max((-home.offset for home in code.walk(s.Stack)), default=0)
    return PROGRAM.format(frame=frame + frame % 16, blocks=X86.show(code))


def run_natively(code: s.Code, *inputs: int) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.s").write_text(assembly(code))
        Path(folder, "runtime.c").write_text(RUNTIME)
        subprocess.run(["gcc", "main.s", "runtime.c", "-o", "main"], cwd=folder, check=True)
        given = " ".join(map(str, inputs))
        printed = subprocess.check_output([Path(folder, "main")], input=given, text=True)
    return [int(word) for word in printed.split()]
