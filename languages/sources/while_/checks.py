"""WHILE's one static rule: a name is an array, made once and before its use, or it is not."""

from stagewise import SourceError
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import syntax as s

LONGEST = 1_000_000


def arrays(main: s.Procedure) -> tuple[s.Variable, ...]:
    """The arrays that the program makes, in order. Any misuse of one raises `SourceError`."""
    anywhere = {new.array for new in main.walk(s.Clear)}
    made: dict[str, s.Variable] = {}
    for node in main.walk((s.Clear, s.Index, s.Var)):
        match node:
            case s.Var(name) if name in anywhere:
                raise SourceError(f"{name!r} is an array, so it needs a subscript", at=node)
            case s.Index(name) if name not in made:
                message = f"{name!r} is not an array: no 'new' for it comes earlier"
                raise SourceError(message + suggestion(name, made), at=node)
            case s.Clear(name) if name in made:
                raise SourceError(f"the array {name!r} has a 'new' already", at=node)
            case s.Clear(name, _, size):
                if not 1 <= size <= LONGEST:
                    message = f"an array has from 1 to {LONGEST:,} elements, not {size:,}"
                    raise SourceError(message, at=node)
                made[name] = s.Variable(name, bounds=((0, size - 1),), span=node.span)
    return tuple(made.values())
