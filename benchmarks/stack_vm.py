"""The stack VM against a plain `if`/`elif` loop, on the same bytecode and with the same counts."""

from typing import Any

from benchmarks.harness import Contestant, Figures, Row, race
from stagewise.compiler import compile, execute, read
from stagewise.languages.targets.vm import instructions as i

SOURCE = """
int main(void) {
    int seed = 1, sum = 0;
    for (int trip = 0; trip < 100000; trip++) {
        seed = seed * 1664525 + 1013904223;
        if (trip & 3) sum = sum + (seed ^ seed >> 11); else sum = sum - trip;
    }
    return sum;
}
"""

LOAD, PUSH, STORE, ADD, SUB, MUL, AND, XOR, SHR, JUMP, IF_LT, IF_GE, IF_EQ, IF_NE, RETURN = range(
    15
)
OPERATORS = {"+": ADD, "-": SUB, "*": MUL, "&": AND, "^": XOR, ">>": SHR}
RELATIONS = {"<": IF_LT, ">=": IF_GE, "==": IF_EQ, "!=": IF_NE}


def as_pair(instruction: i.Instruction) -> tuple[int, Any]:
    match instruction:
        case i.Load(slot):
            return LOAD, slot
        case i.Push(value):
            return PUSH, value
        case i.Store(slot):
            return STORE, slot
        case i.Binary(op):
            return OPERATORS[op], None
        case i.Jump(target):
            return JUMP, target
        case i.JumpIf(op, target):
            return RELATIONS[op], target
        case i.Return():
            return RETURN, None
    raise ValueError(f"the plain loop has no {instruction}")


def plain_loop(code: list[tuple[int, Any]], slots: list[int]) -> tuple[int, int, int]:
    """Opcodes are literals, as that is fastest, and the commonest come first."""
    stack: list[int] = []
    pc = instructions = jumps = 0
    while True:
        opcode, operand = code[pc]
        pc += 1
        instructions += 1
        if opcode == 0:
            stack.append(slots[operand])
        elif opcode == 1:
            stack.append(operand)
        elif opcode == 2:
            slots[operand] = stack.pop()
        elif opcode == 3:
            stack.append((stack.pop() + stack.pop() + 0x80000000 & 0xFFFFFFFF) - 0x80000000)
        elif opcode == 4:
            stack.append((-stack.pop() + stack.pop() + 0x80000000 & 0xFFFFFFFF) - 0x80000000)
        elif opcode == 5:
            stack.append((stack.pop() * stack.pop() + 0x80000000 & 0xFFFFFFFF) - 0x80000000)
        elif opcode == 6:
            stack.append(stack.pop() & stack.pop())
        elif opcode == 7:
            stack.append(stack.pop() ^ stack.pop())
        elif opcode == 8:
            count = stack.pop() & 31
            stack[-1] >>= count
        elif opcode == 9:
            pc, jumps = operand, jumps + 1
        elif opcode == 10:
            pc, jumps = operand if stack.pop() > stack.pop() else pc, jumps + 1
        elif opcode == 11:
            pc, jumps = operand if stack.pop() <= stack.pop() else pc, jumps + 1
        elif opcode == 12:
            pc, jumps = operand if stack.pop() == stack.pop() else pc, jumps + 1
        elif opcode == 13:
            pc, jumps = operand if stack.pop() != stack.pop() else pc, jumps + 1
        else:
            return stack.pop() & 255, instructions, jumps


def measure() -> Figures:
    """Our time includes the translation to Python. The peer's code is decoded beforehand."""
    main = next(compile(read(SOURCE, "c"), target="vm", level=1).walk(i.Routine))
    bytecode = i.Bytecode(i.StackProgram((), (), (main,)))
    code = [as_pair(each) for each in main.code]
    ours = Contestant(
        lambda _: execute(bytecode),
        answer=lambda ran: (ran.exit_code, ran.counts["instructions"], ran.counts["jumps"]),
    )
    peer = Contestant(lambda _: plain_loop(code, [0] * main.slots))
    return race(ours, peer, expected=peer.run(None))


ROWS = [Row("stack-vm", "a plain if/elif loop", measure, faster=4)]
