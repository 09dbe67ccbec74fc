"""The Python text of a routine, or of a piece of one."""

from itertools import pairwise

from stagewise.vm.stack.blocks import Block, parameters, start
from stagewise.vm.stack.plan import Layout, Plan


def whole(layout: Layout, plan: Plan) -> list[str]:
    head = ", ".join(["room", *parameters(plan)])
    entry = [f"room -= {plan.frame_size}", start(plan)]
    return _function(head, entry + _loop(layout, plan, range(len(plan.routine.code))))


def piece(layout: Layout, plan: Plan, addresses: range) -> list[str]:
    """The Python function for one piece of a routine that is too long to translate whole.

    The function returns the address at which to go on, or -1 with the result in the last slot.
    """
    body = [*_loop(layout, plan, addresses), f" return {addresses.stop}"]
    return _function("room, slots, pc", body)


def _function(head: str, body: list[str]) -> list[str]:
    return [f"def function({head}):", " nonlocal fuel, jumps", *[f" {line}" for line in body]]


def _loop(layout: Layout, plan: Plan, piece: range) -> list[str]:
    """A jump sets `pc` and goes round the loop, where a binary search finds its block.

    The tests have no `else`, so a block that ends without a jump falls into the next. `pc` still
    holds the earlier block's address, and so passes every `if pc < ...` on the way.
    """
    starts = [at for at in piece if at in plan.arrivals or at == piece.start]
    lines = ["while True:"]

    def search(blocks: list[tuple[int, int]], indent: str) -> None:
        if len(blocks) == 1:
            block = Block(layout, plan, piece, range(*blocks[0]))
            lines.extend([indent + line for line in block.lines])
        else:
            half = len(blocks) // 2
            lines.append(f"{indent}if pc < {blocks[half][0]}:")
            search(blocks[:half], indent + " ")
            search(blocks[half:], indent)

    search(list(pairwise([*starts, piece.stop])), " ")
    return lines
