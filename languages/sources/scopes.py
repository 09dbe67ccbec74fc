"""Names in nested scopes, and a walk that tells where each scope opens and closes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from stagewise import Node, SourceError, Span

T = TypeVar("T")


class Scopes(Generic[T]):
    """What each name means in nested scopes. A look-up takes constant time at any depth."""

    def __init__(self) -> None:
        self.visible: dict[str, T] = {}
        self._hidden: list[dict[str, T | None]] = [{}]  # for each scope, what its names hide

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._hidden.append({})
        yield
        for name, outer in self._hidden.pop().items():
            if outer is None:
                del self.visible[name]
            else:
                self.visible[name] = outer

    def declare(self, name: str, meaning: T) -> None:
        self._hidden[-1].setdefault(name, self.visible.get(name))
        self.visible[name] = meaning

    def innermost(self, name: str) -> T | None:
        """What the innermost scope itself declares by this name."""
        return self.visible[name] if name in self._hidden[-1] else None


class Walker:
    """Visits nodes in the order of the text. Each tuple of nodes goes to `sequence` whole."""

    def visit(self, node: Node) -> None:
        fields: tuple[str, ...] = node.__match_args__
        for field in fields:
            part = getattr(node, field)
            if type(part) is tuple:
                if part and all(isinstance(each, Node) for each in part):
                    self.sequence(part)
            elif isinstance(part, Node):
                self.visit(part)

    def sequence(self, nodes: tuple[Node, ...]) -> None:
        for node in nodes:
            self.visit(node)


def wrong_count(
    what: str, takes: int, given: int, at: Node | Span, noun: str = "argument"
) -> SourceError:
    return SourceError(f"{what} takes {takes} {noun}{'s' * (takes != 1)}, not {given}", at)
