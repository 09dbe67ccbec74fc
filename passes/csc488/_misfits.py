"""What the machine cannot hold or do."""

from stagewise import Node
from stagewise.languages import syntax as s
from stagewise.languages.targets.csc488.instructions import LARGEST, LAST_CHARACTER, LEVELS, MEMORY


def why_misfit(node: Node) -> str | None:
    match node:
        case s.Const(n):
            return _too_large(n)
        case s.JumpTable(_, ((low, _), *_) as cases):
            high = cases[-1][0]
            return _too_large(low) or _too_large(high) or _too_long("a jump table", high - low + 1)
        case s.Variable(name):
            return _too_long(f"the array {name.partition('.')[0]}", s.cells(node))
        case s.Procedure(level=level) if level >= LEVELS:
            return f"routines are nested more than {LEVELS - 1} deep"
        case s.PrintText(text) if not text.isascii():
            return f"it cannot write a byte above {LAST_CHARACTER}"
        case s.PrintByte(s.Const(n)) if n > LAST_CHARACTER:
            return f"it cannot write a byte above {LAST_CHARACTER}"
        case s.Word():
            return "it has no byte addresses, which a pointer needs"
        case s.ReadByte():
            return "it cannot read a whole byte, or tell where the input ends"
    return None


def _too_large(n: int) -> str | None:
    return f"the constant {n} is beyond ±{LARGEST}" if abs(n) > LARGEST else None


def _too_long(what: str, words: int) -> str | None:
    return f"{what} takes {words:,} words, but memory holds {MEMORY:,}" if words > MEMORY else None
