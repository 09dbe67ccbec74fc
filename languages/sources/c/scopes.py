"""What each name means: scopes, linkage, and the rules for declaring a name again."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.sources.c.headers import HOMES, LIBRARY
from stagewise.languages.sources.c.subset import FOREIGN_NAMES, Refusals, unsupported
from stagewise.languages.sources.c.types import Function, Object, composite

Linkage = Literal["internal", "external"]
Initial = tuple[tuple[int, int], ...]


@dataclass(slots=True)
class Symbol:
    """What one name means. All declarations of a name with linkage share one symbol."""

    name: str
    type: Object | Function
    declared: Span
    linkage: Linkage | None = None
    used: Span | None = None  # where it was first used
    defined: Span | None = None  # where it got its body or its initialiser
    initial: Initial = ()
    known: dict[int, int] | None = None  # a constant's values by position; a missing cell is 0
    is_type: bool = False  # a typedef, or the tag of an enum, whose name is then "enum TAG"

    def define(self, at: Span) -> None:
        if self.defined:
            raise SourceError(f"'{self.name}' is already defined, on line {self.defined.line}", at)
        self.defined = at


class Scopes:
    """The open scopes of a file. `provided` has the names that the file defines anywhere."""

    def __init__(self, provided: frozenset[str], refusals: Refusals) -> None:
        self.provided, self.refusals = provided, refusals
        self.is_evaluated = True  # False within the operand of `sizeof`
        self.temporaries: list[str] = []  # which the function being read must declare
        self.linked: dict[str, Symbol] = {}
        self._scopes: list[dict[str, Symbol]] = [{}]
        # The meanings of each name, innermost last, so that a look-up ignores the depth.
        self._meanings: dict[str, list[Symbol]] = {}

    @contextmanager
    def block(self) -> Iterator[None]:
        self._scopes.append({})
        try:
            yield
        finally:
            for name in self._scopes.pop():
                self._meanings[name].pop()

    def visible(self, name: str) -> Symbol | None:
        meanings = self._meanings.get(name)
        return meanings[-1] if meanings else None

    def use(self, name: str, at: Span) -> Symbol:
        if symbol := self.visible(name):
            symbol.used = symbol.used or (at if self.is_evaluated else None)
            return symbol
        if name in FOREIGN_NAMES or name.startswith("__builtin_"):
            raise unsupported(FOREIGN_NAMES.get(name, f"'{name}'"), at)
        hint = f"; it needs #include <{HOMES[name]}>" if name in HOMES else ""
        if not (hint or self.refusals.places):
            hint = suggestion(name, [known for known, found in self._meanings.items() if found])
        raise SourceError(f"'{name}' is not declared{hint}", at)

    def declare(self, name: str, type: Object | Function, at: Span) -> Symbol:
        """A name with no linkage: a parameter, an enumerator or a block's own variable."""
        return self._bind(Symbol(name, type, at), at)

    def temporary(self) -> str:
        """A new variable's name. It cannot clash, since C reserves names that start with `__`."""
        self.temporaries.append(f"__t{len(self.temporaries)}")
        return self.temporaries[-1]

    def declare_type(self, name: str, type: Object, at: Span) -> None:
        """Declare a typedef or an enum's tag. A typedef may be repeated with the same type."""
        old = self._scopes[-1].get(name)
        if not (old and old.is_type and old.type == type and name.isidentifier()):
            self._bind(Symbol(name, type, at, is_type=True), at)

    def link(self, name: str, type: Object | Function, at: Span, linkage: Linkage | None) -> Symbol:
        """A name with linkage. `None` takes that of the visible declaration, as `extern` does."""
        visible = self.visible(name)
        linkage = linkage or (visible.linkage if visible else None) or "external"
        symbol = self.linked.setdefault(name, Symbol(name, type, at, linkage))
        earlier = f"on line {symbol.declared.line}"
        if symbol.linkage != linkage:
            message = f"'{name}' has {linkage} linkage here, but {symbol.linkage} linkage {earlier}"
            raise SourceError(message, at)
        if (both := composite(symbol.type, type)) is None:
            raise SourceError(f"'{name}' is {type} here, but {symbol.type} {earlier}", at)
        symbol.type = both
        return self._bind(symbol, at)

    def is_built_in(self, symbol: Symbol) -> bool:
        name, external = symbol.name, symbol.linkage == "external"
        return external and name not in self.provided and LIBRARY.get(name) == symbol.type

    def _bind(self, symbol: Symbol, at: Span) -> Symbol:
        scope, name = self._scopes[-1], symbol.name
        if name not in scope:
            scope[name] = symbol
            self._meanings.setdefault(name, []).append(symbol)
        elif scope[name] is not symbol:
            line = scope[name].declared.line
            raise SourceError(f"'{name}' is already declared in this scope, on line {line}", at)
        return symbol
