"""What each name means: scopes, linkage, and the rules for declaring a name again."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.sources.c.subset import FOREIGN_NAMES, unsupported

Linkage = Literal["internal", "external"]
Initial = tuple[tuple[int, int], ...]


class Object(NamedTuple):
    """An int, or an array of them. A first size of 0 is not known yet."""

    sizes: tuple[int, ...] = ()

    def __str__(self) -> str:
        return "int" + "".join(f"[{size or ''}]" for size in self.sizes)


class Function(NamedTuple):
    arity: int | None  # None for the two that take a string
    gives_value: bool = True

    def __str__(self) -> str:
        params = "a string" if self.arity is None else ", ".join(["int"] * self.arity) or "void"
        return f"{'int' if self.gives_value else 'void'}({params})"


STDIO = {
    "putchar": Function(1),
    "getchar": Function(0),
    "puts": Function(None),
    "printf": Function(None),
}


@dataclass(slots=True)
class Symbol:
    """One variable or function. All declarations of a name with linkage share one symbol."""

    name: str
    type: Object | Function
    declared: Span
    linkage: Linkage | None = None
    used: Span | None = None  # where it was first used
    defined: Span | None = None  # where it got its body or its initialiser
    initial: Initial = ()

    def define(self, at: Span) -> None:
        if self.defined:
            raise SourceError(f"'{self.name}' is already defined, on line {self.defined.line}", at)
        self.defined = at


class Scopes:
    """The open scopes of a file. `provided` has the names that the file defines anywhere."""

    def __init__(self, provided: frozenset[str]) -> None:
        self.provided = provided
        self.linked: dict[str, Symbol] = {}
        self._scopes: list[dict[str, Symbol]] = [{}]
        # The meanings of each name, innermost last, so that a look-up ignores the depth.
        self._meanings: dict[str, list[Symbol]] = {}

    @contextmanager
    def block(self) -> Iterator[None]:
        self._scopes.append({})
        yield
        for name in self._scopes.pop():
            self._meanings[name].pop()

    def visible(self, name: str) -> Symbol | None:
        meanings = self._meanings.get(name)
        return meanings[-1] if meanings else None

    def use(self, name: str, at: Span) -> Symbol:
        if symbol := self.visible(name):
            symbol.used = symbol.used or at
            return symbol
        if name in FOREIGN_NAMES or name.startswith("__builtin_"):
            raise unsupported(FOREIGN_NAMES.get(name, f"'{name}'"), at)
        if name in STDIO or name == "EOF":
            hint = "; it needs #include <stdio.h>"
        else:
            hint = suggestion(name, [known for known, found in self._meanings.items() if found])
        raise SourceError(f"'{name}' is not declared{hint}", at)

    def declare(self, name: str, type: Object | Function, at: Span) -> Symbol:
        """A name with no linkage: a parameter or a block's own variable."""
        return self._bind(Symbol(name, type, at), at)

    def link(self, name: str, type: Object | Function, at: Span, linkage: Linkage | None) -> Symbol:
        """A name with linkage. `None` takes that of the visible declaration, as `extern` does."""
        visible = self.visible(name)
        linkage = linkage or (visible.linkage if visible else None) or "external"
        symbol = self.linked.setdefault(name, Symbol(name, type, at, linkage))
        earlier = f"on line {symbol.declared.line}"
        if symbol.linkage != linkage:
            message = f"'{name}' has {linkage} linkage here, but {symbol.linkage} linkage {earlier}"
            raise SourceError(message, at)
        composite = _composite(symbol.type, type)
        if composite is None:
            raise SourceError(f"'{name}' is {type} here, but {symbol.type} {earlier}", at)
        symbol.type = composite
        return self._bind(symbol, at)

    def is_built_in(self, symbol: Symbol) -> bool:
        name, external = symbol.name, symbol.linkage == "external"
        return external and name not in self.provided and STDIO.get(name) == symbol.type

    def _bind(self, symbol: Symbol, at: Span) -> Symbol:
        scope, name = self._scopes[-1], symbol.name
        if name not in scope:
            scope[name] = symbol
            self._meanings.setdefault(name, []).append(symbol)
        elif scope[name] is not symbol:
            line = scope[name].declared.line
            raise SourceError(f"'{name}' is already declared in this scope, on line {line}", at)
        return symbol


def _composite(old: Object | Function, new: Object | Function) -> Object | Function | None:
    if isinstance(old, Object) and isinstance(new, Object) and old.sizes and new.sizes:
        (a, *inner_a), (b, *inner_b) = old.sizes, new.sizes
        return (old if a else new) if inner_a == inner_b and (a == b or 0 in (a, b)) else None
    return old if old == new else None
