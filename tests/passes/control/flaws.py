"""The three kinds of wasted jump that the B scheme claims never to make."""

from stagewise.languages import syntax as s
from stagewise.languages.invariants import targets

TO_A_JUMP, OVER_A_JUMP, TO_THE_NEXT = "to a jump", "over a jump", "to the next instruction"


def wasted_jumps(program):
    found = set()
    for procedure in (*program.procedures, program.main):
        code, address = [], {}
        for stmt in procedure.body:
            if isinstance(stmt, s.Label):
                address[stmt.name] = len(code)
            else:
                code.append(stmt)
        for here, stmt in enumerate(code):
            for there in (address[label] for label in targets(stmt)):
                if isinstance(code[there], s.Goto) and address[code[there].label] != there:
                    found.add(TO_A_JUMP)
                if there == here + 1 and not isinstance(stmt, s.JumpTable):
                    found.add(TO_THE_NEXT)
                if there == here + 2 and isinstance(stmt, s.Branch):
                    found |= {OVER_A_JUMP} if isinstance(code[here + 1], s.Goto) else set()
    return found
