"""What the writers of all languages share.

A program ends because each loop has a counter that nothing else assigns, and each backward jump and
each call that could recurse spends some of the global `fuel`.

A `small` program is for a 16-bit machine. Each of its expressions carries a bound on its value, and
is divided down before it could overflow.
"""

import itertools
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple, TypeVar

from stagewise.languages.operators import LARGEST, RANGES, SMALLEST

T = TypeVar("T")

EDGES = (LARGEST, SMALLEST, LARGEST - 1, SMALLEST + 1, -1, 31, 32, 127, 128, 255, 256, -128, -129)
EDGES_16 = (32767, 32768, -32768, 65535, 65536)
# The largest magnitudes in a small program: of a value that is stored, and of one that is computed.
STORED, WORD = 100, RANGES["trap16"][1]
FUEL = 12


class Term(NamedTuple):
    text: str
    bound: int  # the largest magnitude that its value can have, if the program is small


class Array(NamedTuple):
    name: str
    bounds: tuple[tuple[int, int], ...]


class Routine(NamedTuple):
    name: str
    arity: int
    gives: bool = True  # whether it returns a value


class Scope(NamedTuple):
    scalars: tuple[str, ...] = ()
    counters: tuple[tuple[str, int, int], ...] = ()  # (name, low, high) of read-only loop counters
    arrays: tuple[Array, ...] = ()
    routines: tuple[Routine, ...] = ()
    exits: tuple[str, ...] = ()  # the jumps that are legal here, such as `break;`
    depth: int = 0
    loops: int = 0
    routine: Routine | None = None

    def inside(self, *exits: str) -> "Scope":
        return self._replace(depth=self.depth + 1, exits=self.exits + exits)

    def looping(self, counter: str, low: int, high: int, *exits: str) -> "Scope":
        counters = (*self.counters, (counter, low, high))
        return self.inside(*exits)._replace(counters=counters, loops=self.loops + 1)

    def without(self, *exits: str) -> "Scope":
        return self._replace(exits=tuple(each for each in self.exits if each not in exits))


class Writer(ABC):
    """Writes one random program.

    A form is a method that writes one kind of statement, value or test, or gives `None` if that
    kind cannot stand in the scope. The `*_forms` methods give each form's weight, and `pick` draws
    by it.
    """

    OPERATORS: ClassVar[Sequence[str]] = ("+", "-", "*", "/", "%", "+", "-")
    RELATIONS: ClassVar[Sequence[str]] = ("==", "!=", "<", "<=", ">", ">=")
    CONNECTIVES: ClassVar[Sequence[str]] = ("&&", "||")
    NOT: ClassVar[str] = "!"
    ASSIGN: ClassVar[str] = ":="
    SHOW: ClassVar[str] = "print {}"
    IF: ClassVar[str] = "if {} then {}{}"  # the test, the body, and any `else`
    INVOKE: ClassVar[str] = "{}"
    SAY: ClassVar[str] = ""  # declares `say(n)`, which prints `n` and gives it back

    def __init__(self, rng: random.Random, size: int, small: bool) -> None:
        self.rng, self.left, self.small = rng, size, small
        self.numbers = itertools.count(1)
        # Each program draws its own odds, so that what is rare overall is common in some programs.
        # `risk` is the chance of code that may trap, and `habits` scale the weights of the forms.
        self.risk = rng.choice((0, 0, 0.02, 0.15))
        self.reads = rng.random() < 0.15
        self.habits: dict[str, float] = {}

    @abstractmethod
    def program(self) -> str: ...

    @abstractmethod
    def statement_forms(self) -> Mapping[Callable[[Scope], str | None], float]: ...

    @abstractmethod
    def body(self, scope: Scope) -> str: ...

    def value_forms(self) -> Mapping[Callable[[Scope, int], Term | None], float]:
        return {
            self.leaf: 3, self.binary: 6, self.element: 2, self.call: 3, self.said: 2,
            self.negation: 0.5,
        }  # fmt: skip

    def test_forms(self) -> Mapping[Callable[[Scope, int], str | None], float]:
        return {
            self.relation: 4, self.connective: 4, self.guarded: 0.7, self.denial: 1,
            self.truth: 0.5,
        }  # fmt: skip

    def name(self, stem: str) -> str:
        return f"{stem}{next(self.numbers)}"

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, forms: Mapping[Callable[..., T | None], float], *arguments: object) -> T:
        for form in forms:
            if form.__name__ not in self.habits:
                self.habits[form.__name__] = self.rng.choice((0.2, 1, 1, 4))
        weights = [weight * self.habits[form.__name__] for form, weight in forms.items()]
        while (made := self.rng.choices(list(forms), weights)[0](*arguments)) is None:
            pass
        return made

    def statements(self, scope: Scope, most: int = 3) -> list[str]:
        return [self.statement(scope) for _ in range(self.rng.randint(1, most))]

    def statement(self, scope: Scope) -> str:
        self.left -= 1
        return self.pick(self.statement_forms(), scope)

    def may_nest(self, scope: Scope, *, loop: bool = False) -> bool:
        return self.left > 0 and scope.depth < 4 and not (loop and scope.loops >= 2)

    def rest(self, scope: Scope) -> list[str]:
        """Statements until the program has its size. Each routine is called at least once."""
        statements = self.statements(scope)
        while self.left > 0:
            statements.append(self.statement(scope))
        return self.with_calls(statements, scope, scope.routines)

    def with_calls(self, statements: list[str], scope: Scope, of: Sequence[Routine]) -> list[str]:
        for routine in of:
            call = self.call(scope._replace(routines=(routine,)), 1, routine.gives)
            assert call is not None
            form = self.SHOW if routine.gives else self.INVOKE
            statements.insert(self.rng.randint(0, len(statements)), form.format(call.text))
        return statements

    def assignment(self, scope: Scope) -> str:
        return f"{self.place(scope)} {self.ASSIGN} {self.stored(scope)}"

    def choice(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        orelse = f" else {self.body(scope.inside())}" if self.chance(0.5) else ""
        return self.IF.format(self.test(scope), self.body(scope.inside()), orelse)

    def leave(self, scope: Scope) -> str | None:
        return self.rng.choice(scope.exits) if scope.exits and scope.depth else None

    def place(self, scope: Scope) -> str:
        element = self.element(scope, 2) if self.chance(0.3) else None
        return element.text if element else self.rng.choice(scope.scalars)

    def cells(self, scope: Scope) -> list[str]:
        """What to print at the end, so that a wrong store shows."""
        cells, is_thorough = list(scope.scalars), self.chance(0.25)
        for name, bounds in scope.arrays:
            every = list(itertools.product(*(range(low, high + 1) for low, high in bounds)))
            chosen = every if is_thorough else [every[0], every[-1]]
            cells += [self.subscripted(name, [*map(str, cell)]) for cell in chosen]
        return cells

    # Values

    def value(self, scope: Scope, depth: int = 2) -> Term:
        return self.pick(self.value_forms(), scope, depth - 1) if depth > 0 else self.leaf(scope, 0)

    def stored(self, scope: Scope, depth: int = 2) -> str:
        return self.within(self.value(scope, depth + self.chance(0.2)), STORED).text

    def within(self, term: Term, bound: int) -> Term:
        """In a small program, divide the term by a constant that brings it within `bound`."""
        if not self.small or term.bound <= bound:
            return term
        return Term(f"({term.text} / {math.ceil(term.bound / bound)})", bound)

    def number(self) -> int:
        if self.chance(0.15):
            return self.rng.randint(-STORED, STORED)
        if not self.small and self.chance(0.15):
            return self.rng.choice(EDGES + EDGES_16)
        return self.rng.choice((0, 0, 1, 1, 2, 2, 3, 4, 5, 7, 8, -1, -2))

    def constants(self, most: int = 8) -> list[int]:
        """Distinct constants for a `case`: dense, sparse, or both."""
        low, count = self.rng.randint(-2, 2), self.rng.randint(1, most)
        dense = self.rng.sample(range(low, low + count + 1), count) * self.chance(0.8)
        return list(dict.fromkeys(dense + [self.number() for _ in range(self.rng.randint(1, 2))]))

    def subject(self, scope: Scope, depth: int = 1) -> str:
        """The value that a `case` switches on. It is often taken `% n`, so that arms match."""
        term = self.value(scope, depth).text
        return f"({term} % {self.rng.randint(3, 9)})" if self.chance(0.5) else term

    def constant(self, n: int) -> Term:
        return Term(f"({n})" if n < 0 else str(n), abs(n))

    def leaf(self, scope: Scope, depth: int) -> Term:
        if scope.counters and self.chance(0.3):
            return Term(self.rng.choice(scope.counters)[0], STORED)
        if self.chance(0.4):
            return self.constant(self.number())
        return Term(self.rng.choice(scope.scalars), STORED)

    def negation(self, scope: Scope, depth: int) -> Term:
        operand = self.value(scope, depth)
        return Term(f"(- {operand.text})", operand.bound)

    def binary(self, scope: Scope, depth: int) -> Term:
        op = self.rng.choice([op for op in self.OPERATORS if op in "+-*/%" or not self.small])
        limit = math.isqrt(WORD) if op == "*" else WORD // 2
        a, b = (self.within(self.value(scope, depth), limit) for _ in range(2))
        if op in ("/", "%") and not self.chance(self.risk * 3):
            b = self.constant(self.number() or -1)
        bound = a.bound * b.bound if op == "*" else a.bound + b.bound * (op in "+-")
        return Term(f"({a.text} {op} {b.text})", bound)

    def element(self, scope: Scope, depth: int) -> Term | None:
        if not scope.arrays:
            return None
        name, bounds = self.rng.choice(scope.arrays)
        subscripts = [self.subscript(scope, depth, low, high) for low, high in bounds]
        return Term(self.subscripted(name, subscripts), STORED)

    def subscripted(self, name: str, subscripts: Sequence[str]) -> str:
        return name + "".join(f"[{each}]" for each in subscripts)

    def subscript(self, scope: Scope, depth: int, low: int, high: int) -> str:
        slack = self.chance(self.risk * 2)  # perhaps just past a bound
        fitting = [i for i, a, b in scope.counters if low - slack <= a and b <= high + slack]
        if fitting and self.chance(0.7):
            return self.rng.choice(fitting)
        if self.chance(self.risk):
            return self.rng.choice((self.value(scope, depth).text, str(low - 1), str(high + 1)))
        if self.chance(0.5):
            return str(self.rng.randint(low - slack, high + slack))
        return self.folded(self.value(scope, depth).text, low, high + slack)

    def folded(self, text: str, low: int, high: int) -> str:
        """An expression that depends on `text`, and lies within the bounds."""
        size = high - low + 1
        return f"({text} % {size} + {size}) % {size}" + f" + ({low})" * (low != 0)

    def call(self, scope: Scope, depth: int, gives: bool = True) -> Term | None:
        routines = [each for each in scope.routines if each.gives == gives]
        if not routines:
            return None
        name, arity, _ = self.rng.choice(routines)
        return Term(f"{name}({', '.join(self.stored(scope, depth) for _ in range(arity))})", STORED)

    def said(self, scope: Scope, depth: int) -> Term | None:
        """`say(e)`, which prints, so the output shows whether, when and how often it ran."""
        return Term(f"say({self.stored(scope, depth)})", STORED) if self.SAY else None

    def self_call(self, scope: Scope) -> str | None:
        """A recursive call for tail position, whose arguments are mostly the parameters shuffled.

        A call such as `f(b, a)` catches a pass that assigns the parameters one after another.
        """
        if scope.routine is None or scope.routine not in scope.routines:
            return None
        names = scope.scalars[::-1][: scope.routine.arity]
        arguments = [
            self.rng.choice(names) if self.chance(0.6) else self.stored(scope, 1)
            for _ in range(scope.routine.arity)
        ]
        return f"{scope.routine.name}({', '.join(arguments)})"

    def last_word(self, scope: Scope) -> str:
        """What a routine returns once the fuel is spent: one of its parameters, if it has any."""
        if scope.routine and scope.routine.arity:
            return self.rng.choice(scope.scalars[-scope.routine.arity :])
        return self.leaf(scope, 0).text

    def truth_value(self, scope: Scope, depth: int) -> Term:
        if self.chance(0.3):
            p, q = self.test(scope, depth), self.nonzero(scope, depth - 1)
            return Term(f"(({p}) {self.rng.choice(self.CONNECTIVES)} {q})", 1)
        return Term(f"({self.test(scope, depth + 1)})", 1)

    # Tests

    def test(self, scope: Scope, depth: int = 2) -> str:
        if depth <= 0:
            return self.relation(scope, 0)
        return self.pick(self.test_forms(), scope, depth - 1)

    def relation(self, scope: Scope, depth: int) -> str:
        a, b = self.value(scope, depth + self.chance(0.5)), self.value(scope, depth)
        return f"{a.text} {self.rng.choice(self.RELATIONS)} {b.text}"

    def connective(self, scope: Scope, depth: int) -> str:
        op = self.rng.choice(self.CONNECTIVES)
        return f"({self.test(scope, depth)}) {op} ({self.test(scope, depth)})"

    def guarded(self, scope: Scope, depth: int) -> str:
        """A test such as `x != 0 && 7 / x > y`, which may trap unless `&&` short-circuits."""
        x, (conjunction, disjunction) = self.rng.choice(scope.scalars), self.CONNECTIVES[:2]
        equal, unequal = self.RELATIONS[:2]
        guard = self.rng.choice((f"{unequal} 0) {conjunction}", f"{equal} 0) {disjunction}"))
        return f"({x} {guard} (7 / {x} > {self.leaf(scope, 0).text})"

    def denial(self, scope: Scope, depth: int) -> str:
        return f"{self.NOT} ({self.test(scope, depth)})"

    def truth(self, scope: Scope, depth: int) -> str:
        return self.rng.choice(("true", "false"))

    def nonzero(self, scope: Scope, depth: int) -> str:
        return self.value(scope, depth + 1).text

    def span(self) -> tuple[int, int]:
        """The first and last value of a counter. Now and then there is no trip."""
        low = self.rng.choice((0, 0, 0, 1, -1))
        return low, low + self.rng.randint(-1, 4)
