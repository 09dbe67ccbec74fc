"""Random CSC488 programs, whose routines nest and use the variables around them."""

from collections.abc import Callable, Mapping, Sequence

from stagewise.compiler.writers.base import FUEL, Array, Routine, Scope, Term, Writer
from stagewise.languages.operators import SMALLEST


class Csc488Writer(Writer):
    OPERATORS = ("+", "-", "*", "/", "+", "-")
    RELATIONS = ("=", "not=", "<", "<=", ">", ">=")
    CONNECTIVES = ("and", "or", "and", "or", "=")
    NOT = "not"
    SHOW = "put {}"
    IF = "if {} then {}{} fi"
    SAY = "func say(n : integer) : integer { put n result n }"

    def program(self) -> str:
        scope, declarations = self.declarations(Scope(("x", "y")), routines=3)
        lines = ["{", "var fuel, x, y : integer var flag : boolean", self.SAY, *declarations]
        lines += [f"fuel := {FUEL} x := {self.constant(self.number()).text}", *self.rest(scope)]
        return "\n".join([*lines, *(f'put " ", {cell}' for cell in self.cells(scope)), "}\n"])

    def declarations(self, scope: Scope, routines: int) -> tuple[Scope, list[str]]:
        hidden = [name for name in ("x", "y") if scope.depth and self.chance(0.1)]
        names = (self.name("v"), *hidden)
        lines = [f"var {', '.join(names)} : integer"]
        scope = scope._replace(scalars=names + scope.scalars)
        if self.chance(0.4):
            lows = [self.rng.randint(-2, 1) for _ in range(self.rng.randint(1, 2))]
            array = Array(self.name("a"), tuple((low, self.rng.randint(1, 3)) for low in lows))
            bounds = [f"{low}..{high}" for low, high in array.bounds]
            lines.append(f"var {self.subscripted(array.name, bounds)} : integer")
            scope = scope._replace(arrays=(*scope.arrays, array))
        for _ in range(self.rng.randint(0, routines) if self.may_nest(scope) else 0):
            routine = Routine(self.name("r"), self.rng.randint(0, 2), self.chance(0.6))
            lines.append(self.routine(routine, scope))
            scope = scope._replace(routines=(*scope.routines, routine))
        return scope, lines

    def routine(self, routine: Routine, outer: Scope) -> str:
        params = tuple(self.name("n") for _ in range(routine.arity))
        leaf = self.chance(0.3)
        scope = outer.inside()._replace(
            scalars=outer.scalars + params,
            routines=() if leaf else (*outer.routines, routine),
            routine=routine,
            exits=(),
            loops=1,
        )
        scope, lines = self.declarations(scope, routines=0 if leaf else 1)
        if outer.routine and self.chance(0.7):  # use a variable of the enclosing routine's call
            shared = outer.scalars[0]
            lines.append(f"put {shared} {shared} := fuel")
        if not leaf:
            stop = f"result {self.last_word(scope)}" if routine.gives else "return"
            lines.append(f"if fuel <= 0 then {stop} fi fuel := fuel - 1")
        nested = scope.routines[len(outer.routines) + 1 :]
        # A cell of each local array is set before the body and printed after it, to show whether
        # the calls in between overwrote it.
        own = [
            self.subscripted(name, [str(low) for low, _ in bounds])
            for name, bounds in scope.arrays[len(outer.arrays) :]
        ]
        lines += [f"{cell} := fuel" for cell in own]
        lines += self.with_calls(self.statements(scope), scope, nested)
        lines += [f"put {cell}" for cell in own]
        lines += [f"put {scope.scalars[0]}"] * bool(nested)
        if (again := self.self_call(scope)) and self.chance(0.4):
            lines.append(f"result {again}" if routine.gives else again)
        elif self.chance(0.9):
            lines.append(self.result(scope))
        typed = ", ".join(f"{name} : integer" for name in params)
        head = f"func {routine.name}({typed}) : integer"
        head = head if routine.gives else f"proc {routine.name}({typed})"
        return f"forward {head} " * self.chance(0.15) + f"{head} {{ {' '.join(lines)} }}"

    def value_forms(self) -> Mapping[Callable[[Scope, int], Term | None], float]:
        return {**super().value_forms(), self.conditional: 1.5}

    def test_forms(self) -> Mapping[Callable[[Scope, int], str | None], float]:
        return {**super().test_forms(), self.either: 1}

    def statement_forms(self) -> Mapping[Callable[[Scope], str | None], float]:
        return {
            self.assignment: 5, self.write: 4, self.invoke: 2, self.read: 1, self.decide: 0.5,
            self.choice: 3, self.block: 2, self.loop: 2.5, self.leave: 1, self.early_result: 0.5,
        }  # fmt: skip

    def constant(self, n: int) -> Term:
        return Term("(-2147483647 - 1)", -n) if n == SMALLEST else super().constant(n)

    def subscripted(self, name: str, subscripts: Sequence[str]) -> str:
        return f"{name}[{', '.join(subscripts)}]"

    def folded(self, text: str, low: int, high: int) -> str:
        return f"({text} > 0 ? {self.rng.randint(low, high)} : {low})"

    def truth(self, scope: Scope, depth: int) -> str:
        return self.rng.choice(("true", "false", "flag", "flag"))

    def conditional(self, scope: Scope, depth: int) -> Term:
        a, b = self.value(scope, depth), self.value(scope, depth)
        return Term(f"({self.test(scope, depth)} ? {a.text} : {b.text})", max(a.bound, b.bound))

    def either(self, scope: Scope, depth: int) -> str:
        p, q, r = (self.test(scope, depth) for _ in range(3))
        return f"({p} ? {q} : {r})"

    def body(self, scope: Scope) -> str:
        return " ".join(self.statements(scope, 2))

    def write(self, scope: Scope) -> str:
        last = self.rng.choice(('" "', "newline", self.value(scope, 1).text))
        return f"put {self.value(scope).text}, {last}"

    def read(self, scope: Scope) -> str | None:
        return f"get {self.place(scope)}" if self.reads else None

    def decide(self, scope: Scope) -> str:
        return f"flag := {self.test(scope)}"

    def invoke(self, scope: Scope) -> str | None:
        call = self.call(scope, 1, gives=False)
        return call and call.text

    def result(self, scope: Scope) -> str:
        return f"result {self.stored(scope)}" if scope.routine and scope.routine.gives else "return"

    def early_result(self, scope: Scope) -> str | None:
        return f"if {self.test(scope)} then {self.result(scope)} fi" if scope.routine else None

    def block(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        inner, declarations = self.declarations(scope.inside(), routines=1)
        return f"{{ {' '.join(declarations)} {self.body(inner)} }}"

    def loop(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, trips = self.name("i"), self.rng.randint(1, 3)
        inner = scope.looping(i, 1, trips, "exit", f"exit when {self.test(scope, 1)}")
        body, test = f"{i} := {i} + 1 {self.body(inner)}", self.test(scope)
        if self.chance(0.5):
            return f"{{ var {i} : integer while {i} < {trips} and ({test}) do {body} end }}"
        return f"{{ var {i} : integer repeat {body} until ({test}) or {i} >= {trips} }}"
