"""The checks that a reader makes, for a tree that no reader made, such as an edited dump."""

from collections.abc import Collection

from stagewise import Node, SourceError
from stagewise.framework.errors import suggestion
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.sources.limits import DATA_BYTES

MOST_SLOTS = 10_000_000


def check_references(program: s.Program) -> None:
    """Raise `SourceError` for a number out of range, or a name that nothing declares."""
    variables = list(program.walk(s.Variable))
    arrays = {each.name for each in variables if each.bounds}
    scalars = {each.name for each in variables if not each.bounds}
    arities: dict[str, set[int]] = {}
    for procedure in program.walk(s.Procedure):
        arities.setdefault(procedure.name, set()).add(len(procedure.params))

    for node in program.walk():
        match node:
            case s.Const(n) if not SMALLEST <= n <= LARGEST:
                raise SourceError("this number does not fit in 32 bits", node)
            case s.Slot(index) if not 0 <= index < MOST_SLOTS:
                raise SourceError(f"a slot is numbered from 0 to {MOST_SLOTS - 1:,}", node)
            case s.Variable(bounds=bounds) if any(low > high for low, high in bounds):
                raise SourceError("a lower bound may not exceed the upper", node)
            case s.Variable() if s.size_in_bytes(node) > DATA_BYTES:
                raise SourceError(f"an array takes at most {DATA_BYTES:,} bytes", node)
            case s.Index(name) | s.Element(name) | s.Word(name) | s.Clear(name):
                _require(name, arrays, "array", node)
            case s.Shared(name):
                _require(name, scalars, "variable", node)
            case s.Call(name, args) | s.TailCall(name, args):
                _require(name, arities.keys(), "procedure", node)
                if len(args) not in arities[name]:
                    wanted = min(arities[name])
                    raise SourceError(f"{name} takes {wanted} arguments, not {len(args)}", node)


def _require(name: str, declared: Collection[str], what: str, at: Node) -> None:
    if name not in declared:
        raise SourceError(f"no {what} {name!r} is declared{suggestion(name, declared)}", at)
