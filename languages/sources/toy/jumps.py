"""Where Toy's `exit`, `leave`, `redo` and `goto` may stand, and where they may go."""

from dataclasses import dataclass

from stagewise import Node, SourceError
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import syntax as s
from stagewise.languages.sources.scopes import Walker

_RELEVANT = (s.Exit, s.Leave, s.Redo, s.Goto, s.Labelled)


@dataclass
class _Region:
    """Code that no `goto` may enter. The gotos inside it are numbered `first` to `end - 1`."""

    what: str
    first: int
    end: int = 0


def check_jumps(procedure: s.Procedure) -> None:
    jumps = _Jumps()
    jumps.visit(procedure)
    jumps.close(0)
    for number, goto in enumerate(jumps.gotos):
        region = jumps.labels.get(goto.label)
        if region is None:
            near = suggestion(goto.label, jumps.labels)
            raise SourceError(f"there is no label {goto.label!r} to go to here{near}", at=goto)
        if not region.first <= number < region.end:
            raise SourceError(f"'goto' cannot enter {region.what} from outside", at=goto)


class _Jumps(Walker):
    def __init__(self) -> None:
        self.gotos: list[s.Goto] = []
        self.labels: dict[str, _Region] = {}  # the innermost region around each
        self._regions = [_Region("the procedure", 0)]
        self._around: set[str] = set()
        self._loops = 0

    def open(self, what: str) -> None:
        self._regions.append(_Region(what, len(self.gotos)))

    def close(self, depth: int) -> None:
        while len(self._regions) > depth:
            self._regions.pop().end = len(self.gotos)

    def sequence(self, nodes: tuple[Node, ...]) -> None:
        depth = len(self._regions)
        for node in nodes:
            if isinstance(node, s.Declare):
                self.open(f"the scope of {node.variable.name!r}")
            self.visit(node)
        self.close(depth)

    def visit(self, node: Node) -> None:
        if not node.contains(_RELEVANT):
            return
        match node:
            case s.Goto():
                self.gotos.append(node)
            case s.Exit() if not self._loops:
                raise SourceError("'exit' must stand inside a 'loop'", at=node)
            case s.Leave(label) | s.Redo(label) if label not in self._around:
                word, near = type(node).__name__.lower(), suggestion(label, self._around)
                message = f"'{word}' must stand inside the statement labelled {label!r}{near}"
                raise SourceError(message, at=node)
            case s.Labelled(name, body):
                if name in self.labels:
                    raise SourceError(f"the label {name!r} is in use already", at=node)
                self.labels[name] = self._regions[-1]
                self._around.add(name)
                self.sequence(body)
                self._around.remove(name)
            case s.Loop(body):
                self._loops += 1
                self.sequence(body)
                self._loops -= 1
            case s.ForTo(body=body) | s.Times(body=body):
                self.open(f"the body of a '{'for' if isinstance(node, s.ForTo) else 'times'}'")
                self.sequence(body)
                self.close(len(self._regions) - 1)
            case _:
                super().visit(node)
