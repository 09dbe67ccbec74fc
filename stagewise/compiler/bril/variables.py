"""The code of one generated function so far, and which variables are sure to be set at its end."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from random import Random
from typing import Any, Literal, NamedTuple

from stagewise.languages.bril import syntax as b
from stagewise.languages.wide import LEAST, MOST

SMALL: Mapping[str, Sequence[Any]] = {
    "int": (0, 0, 1, 1, 2, 3, 5, 7, -1, -1, -2, -3, -7, 10),
    "bool": (True, False),
    "float": (0.0, 0.0, 1.0, -1.0, 2.0, 0.5, 3.0, 0.1, -2.5),
    "char": "abAz0",
}
BOUNDARIES: Mapping[str, Sequence[Any]] = {
    "int": (MOST, LEAST, MOST - 1, LEAST + 1, 1 << 62, 1 << 32, 1 << 31, -(1 << 31), (1 << 53) + 1),
    "bool": (True, False),
    "float": (-0.0, -0.0, 1.7976931348623157e308, 5e-324, 1e16, -1e16, 1e10, 1e-10, 2.0**-18),
    "char": "\0\n'\\# \x7f\xe9\ud7ff\U0001f600\U0010ffff",
}

# A variable's role says what the generator may assume of it, and so keeps programs free of errors:
# - `plain` may be assigned at any time. As a pointer, it is valid at offsets 0 and 1.
# - `region` is the result of an `alloc`, and is valid at offsets 0 to 2.
# - `cell` is a pointer that is valid at offset 0.
# - `index` lies from 0 to 2, and `divisor` is not 0.
# - `fixed` is assigned only by the statement that made it, as a loop's limit is.
Role = Literal["plain", "region", "cell", "index", "divisor", "fixed"]

_STEMS = {"int": "x", "bool": "b", "float": "f", "char": "c"}
_PREFIXES = {"plain": "", "region": "r", "cell": "q", "index": "i", "divisor": "d", "fixed": "k"}
_ODD_NAMES = ("add", "int", "a.b%1", "_", "print")


class Variable(NamedTuple):
    type: str
    role: Role
    level: int  # how many regions were live at its definition; a pointer may point into any of them


class Code:
    """A function under construction, with the variables that are sure to be set at its end.

    A name is reused once it is out of scope, but always with the same type and role.
    """

    def __init__(self, random: Random, features: Collection[str]) -> None:
        self.random, self.features = random, features
        self.body: list[b.Instruction] = []
        self.scope: dict[str, Variable] = {}  # the most recently used comes last
        self.regions: list[str] = []  # the regions that are not yet freed
        self._labels = count()
        self._boundary = random.choice((0.15, 0.5)) * ("extremes" in features)
        self._reuse = random.choice((0.1, 0.4, 0.7))
        self._odd = random.choice([*_ODD_NAMES, *["x0"] * 15])

    def chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def label(self, stem: str) -> str:
        return f"{stem}.{next(self._labels)}"

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Forget the variables defined inside, since that code may not have run."""
        outer = {*self.scope}
        yield
        self.scope = {name: each for name, each in self.scope.items() if name in outer}

    def new(self, type: str, role: Role = "plain") -> str:
        stem = (
            _STEMS.get(type) or f"{'p' * type.count('<')}{_STEMS[type.strip('>').split('<')[-1]]}"
        )
        stem = _PREFIXES[role] + stem
        names = (self._odd if (stem, n) == ("x", 0) else f"{stem}{n}" for n in count())
        name = next(each for each in names if each not in self.scope)
        self.scope[name] = Variable(type, role, len(self.regions))
        return name

    def known(self, type: str, *roles: Role) -> list[str]:
        pairs = self.scope.items()
        return [x for x, each in pairs if each.type == type and (not roles or each.role in roles)]

    def recent(self, names: Sequence[str]) -> str:
        """Pick a name, mostly a recently used one, so that instructions depend on each other."""
        name = self.random.choice(names[-3:] if self.chance(0.7) else names)
        self.scope[name] = self.scope.pop(name)
        return name

    def dest(self, type: str) -> str:
        old = self.known(type, "plain")
        return self.recent(old) if old and self.chance(self._reuse) else self.new(type)

    def operand(self, type: str) -> str:
        names = self.known(type)
        is_enough = len(names) > 2 or (names and self.chance(0.5))
        return self.recent(names) if is_enough else self.constant(self.literal(type), type)

    def literal(self, type: str) -> Any:
        return self.random.choice((BOUNDARIES if self.chance(self._boundary) else SMALL)[type])

    def constant(self, value: Any, type: str = "int", role: Role = "plain") -> str:
        self.body.append(b.Const(name := self.new(type, role), type, value))
        return name

    def compute(self, type: str, op: Any, *args: str, dest: str | None = None) -> str:
        self.body.append(b.Value(dest := dest or self.dest(type), type, op, args))
        return dest

    def effect(self, op: Any, *args: str) -> None:
        self.body.append(b.Effect(op, args))
