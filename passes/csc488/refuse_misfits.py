"""What the machine cannot hold or do is refused, at its place in the source."""

from stagewise import Node, rule, transform
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.targets.csc488.instructions import LARGEST, LAST_CHARACTER, LEVELS, MEMORY
from stagewise.languages.targets.csc488.layout import misfit


@transform(Linear, Linear, after={"mask-bytes": "only the low byte of a character must fit"})
def refuse_misfits(program: s.Program) -> s.Program:
    """print 100000  =>  TargetError

    Likewise for an array larger than memory, nesting past the display, a byte of output above
    127, a four-byte access, and reading a byte. A program that fits is left as it is.
    """
    _refuse(program, program)
    return program


@rule
def _refuse(node: Node, located: Node) -> Node:
    """`located` is the nearest node above that has a place in the source."""
    located = node if node.span else located
    if cause := _cause(node):
        raise misfit(cause, located)
    if isinstance(node, s.Procedure):  # first, since a huge array explains its huge subscripts
        _refuse(node.variables, located)
    return _refuse.children(node, located)


def _cause(node: Node) -> str | None:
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
