"""The stages between Linear and Framed, and the tests behind their invariants."""

from collections.abc import Iterator

from stagewise import Node
from stagewise.framework.stages.amendments import amendments
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.targets.csc488.instructions import LARGEST, LAST_CHARACTER, LEVELS, MEMORY
from stagewise.passes.analyses.truths import is_truth
from stagewise.passes.analyses.variables import declared
from stagewise.passes.csc488._templates import power_of

BYTE = 255


def byte_arrays(program: s.Program) -> set[str]:
    return {name for name, each in declared(program).items() if each.cell == "byte"}


def lacks_mask(stmt: s.Assign | s.PrintByte, arrays: set[str]) -> bool:
    """Whether a statement stores or prints as a byte a value that may lie outside 0..255."""
    if type(stmt) is s.Assign and not (
        type(stmt.place) is s.Element and stmt.place.array in arrays
    ):
        return False
    match stmt.value:
        case s.Const(n):
            return not 0 <= n <= BYTE
        case s.Binary("&", _, s.Const(mask)) as e if power_of(e):
            return mask > BYTE
    return True


def lacks_template(e: s.Binary) -> bool:
    """Whether a bit operation needs a routine. `x & 7`, `x << 2` and `(a < b) | (c < d)` do not."""
    if e.op in ("&", "|", "^") and _is_bit(e.left) and _is_bit(e.right):
        return False
    return e.op in ("&", "|", "^", "<<", ">>") and not power_of(e)


def _is_bit(e: s.Expr) -> bool:
    """Whether `e` is 0 or 1. A bit operation still in `e` is a mask, or else works on truths."""
    if isinstance(e, s.Binary) and e.op in ("&", "|", "^"):
        return power_of(e) in (None, 1, 2)
    return is_truth(e)


def why_misfit(node: Node) -> str | None:
    """The reason that the machine cannot hold or do this node, if there is one."""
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
            return (
                "it cannot read a whole byte, or tell where the input ends, as getchar and scanf do"
            )
    return None


def _too_large(n: int) -> str | None:
    return f"the constant {n} is beyond ±{LARGEST}" if abs(n) > LARGEST else None


def _too_long(what: str, words: int) -> str | None:
    return f"{what} takes {words:,} words, but memory holds {MEMORY:,}" if words > MEMORY else None


def _unmasked(program: s.Program) -> Iterator[Node]:
    arrays = byte_arrays(program)
    return (stmt for stmt in program.walk((s.Assign, s.PrintByte)) if lacks_mask(stmt, arrays))


def _misfits(program: s.Program) -> Iterator[tuple[Node, str]]:
    return ((node, cause) for node in program.walk() if (cause := why_misfit(node)))


def _bit_operations(program: s.Program) -> Iterator[Node]:
    return filter(lacks_template, program.walk(s.Binary))


Masked = Linear.extend(
    "Masked", invariants=amendments({"what is kept as a byte is cut to one": _unmasked})
)

Fitting = Masked.extend(
    "Fitting", invariants=amendments({"the machine can hold and do it all": _misfits})
)

Templated = Fitting.extend(
    "Templated", invariants=amendments({"each operation has a template": _bit_operations})
)
