"""Random Toy programs."""

from collections.abc import Callable, Mapping

from stagewise.compiler.writers.base import FUEL, STORED, Array, Routine, Scope, Term, Writer
from stagewise.languages.operators import LARGEST


class ToyWriter(Writer):
    OPERATORS = (*Writer.OPERATORS, "&", "|")
    CONNECTIVES = ("andalso", "orelse", "andalso", "orelse", "and", "or")
    NOT = "not"
    SAY = "proc say(n) begin print n; return n end"

    def program(self) -> str:
        self.pointers = not self.small and self.chance(0.2)
        byte = "int" if self.small else "char"
        # `fuel` is declared before `A`, so that no store through `A + offset` can overwrite it.
        lines = [f"int fuel = {FUEL}", f"int x = {self.number()}", f"{byte} c", "int A[5]"]
        lines += [f"{byte} B[3]", f"int y = {self.number()}", self.SAY]
        scope = Scope(("x", "c", "y"), arrays=(Array("A", ((0, 4),)), Array("B", ((0, 2),))))
        for _ in range(self.rng.randint(0, 3)):
            routine = Routine(self.name("p"), self.rng.randint(0, 3))
            lines.append(self.procedure(routine, scope))
            scope = scope._replace(routines=(*scope.routines, routine))
        lines += self.rest(scope)
        lines += [f"print {cell}; printchar(32)" for cell in self.cells(scope)]
        return ";\n".join(lines) + "\n"

    def procedure(self, routine: Routine, outer: Scope) -> str:
        params = tuple(self.name("n") for _ in range(routine.arity))
        scope = outer._replace(scalars=outer.scalars + params, routine=routine, depth=1, loops=1)
        if self.chance(0.4):
            scope, guard = scope._replace(routines=()), []
        else:
            scope = scope._replace(routines=(*outer.routines, routine))
            guard = [f"if fuel <= 0 then return {self.last_word(scope)}"]
            guard.append("fuel := fuel - 1")
        items = [*guard, *self.statements(scope)]
        if (again := self.self_call(scope)) and self.chance(0.5):
            items.append(self.rng.choice((f"return {again}", f"call {again}")))
        elif self.chance(0.8):
            items.append(self.rng.choice((self.result, self.result, self.invoke))(scope) or "skip")
        return f"proc {routine.name}({', '.join(params)}) begin {'; '.join(items)} end"

    def value_forms(self) -> Mapping[Callable[[Scope, int], Term | None], float]:
        return {
            **super().value_forms(),
            self.truth_value: 2, self.conditional: 2, self.tabled: 0.7, self.outside: 1.5,
        }  # fmt: skip

    def test_forms(self) -> Mapping[Callable[[Scope, int], str | None], float]:
        return {**super().test_forms(), self.nonzero: 1, self.either: 1}

    def statement_forms(self) -> Mapping[Callable[[Scope], str | None], float]:
        return {
            self.assignment: 5, self.write: 4, self.invoke: 1.5, self.skip: 0.4, self.poke: 1,
            self.choice: 3, self.case: 1.5, self.select: 0.5, self.block: 1, self.leave: 2,
            self.counted: 1.5, self.times: 0.5, self.loop: 1.5, self.labelled: 1, self.tangle: 1,
            self.early_result: 0.5,
        }  # fmt: skip

    def body(self, scope: Scope, *first: str) -> str:
        return f"begin {'; '.join([*first, *self.statements(scope, 2)])} end"

    def conditional(self, scope: Scope, depth: int) -> Term:
        a, b = self.value(scope, depth), self.value(scope, depth)
        text = f"(if {self.test(scope, depth)} then {a.text} else {b.text})"
        return Term(text, max(a.bound, b.bound))

    def either(self, scope: Scope, depth: int) -> str:
        p, q, r = (self.test(scope, depth) for _ in range(3))
        return f"(if {p} then {q} else {r})"

    def arms(self, arm: Callable[[], str], constants: list[int]) -> str:
        arms = []
        while constants:
            taken = [constants.pop() for _ in range(min(len(constants), self.rng.randint(1, 2)))]
            arms.append(f"{', '.join(map(str, taken))}: {arm()}")
        return "; ".join(arms + [f"otherwise {arm()}"] * (not self.chance(self.risk * 3)))

    def tabled(self, scope: Scope, depth: int) -> Term:
        constant = self.chance(0.5)
        arms = self.arms(
            lambda: str(self.rng.randint(0, 3)) if constant else self.stored(scope, 0),
            self.constants(3),
        )
        return Term(f"(case {self.subject(scope, depth)} of {arms} end)", STORED)

    def outside(self, scope: Scope, depth: int) -> Term | None:
        if self.pointers:
            return Term(self.contents(scope) if self.chance(0.8) else "(@y)", STORED)
        return Term("readnumb()", STORED) if self.reads else None

    def contents(self, scope: Scope) -> str:
        offset = self.folded(self.value(scope, 0).text, 0, 16)
        return "(*(0 - 1))" if self.chance(self.risk) else f"(*(A + {offset}))"

    def poke(self, scope: Scope) -> str | None:
        return f"{self.contents(scope)[1:-1]} := {self.stored(scope)}" if self.pointers else None

    def write(self, scope: Scope) -> str:
        if self.chance(0.2):
            byte = self.folded(self.stored(scope), 64, 95) if self.small else self.stored(scope)
            return 'print "."' if self.chance(0.5) else f"printchar({byte})"
        return f"printnumb({self.value(scope).text})"

    def invoke(self, scope: Scope) -> str | None:
        call = self.call(scope, 1)
        return call and f"call {call.text}"

    def skip(self, scope: Scope) -> str:
        return "skip"

    def result(self, scope: Scope) -> str:
        return f"return {self.stored(scope)}" if self.chance(0.8) else "return"

    def early_result(self, scope: Scope) -> str | None:
        return self.result(scope) if scope.routine and scope.depth > 1 else None

    def case(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        if self.may_nest(scope, loop=True) and self.chance(0.4):  # a loop that takes every arm
            i = subject = self.name("i")
            constants = self.constants()
            if self.chance(0.5):  # constants that lie far apart are searched, with no table
                subject, constants = f"{i} * 20", [n * 20 for n in constants if -3 <= n <= 11]
            arms = self.arms(lambda: self.write(scope.looping(i, -3, 11)), constants or [0])
            return f"begin int {i}; for {i} := -3 to 11 do case {subject} of {arms} end end"
        subject = self.tabled(scope, 0).text if self.chance(0.25) else self.subject(scope)
        arms = self.arms(lambda: f"begin {self.statement(scope.inside())} end", self.constants())
        return f"case {subject} of {arms} end"

    def select(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        tests = [self.test(scope), self.test(scope)] + ["true"] * (not self.chance(self.risk * 3))
        return f"select {'; '.join(f'({t}): {self.body(scope.inside())}' for t in tests)} endselect"

    def block(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        name = self.rng.choice(scope.scalars) if self.chance(0.3) else self.name("v")
        cell = "int" if self.small else self.rng.choice(("int", "int", "char", "bool"))
        first = f" = {self.stored(scope)}" if self.chance(0.7) else ""
        if name == "y" and self.pointers:
            return None  # a local has no address
        inner = scope.inside()._replace(scalars=(*scope.scalars, name))
        return self.body(inner, f"{cell} {name}{first}")

    def counted(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, (low, high) = self.name("i"), self.span()
        if not self.small and self.chance(0.1):
            low, high = LARGEST - 1, LARGEST
        last = (
            self.folded(self.bound(scope), 0, high) if 0 < high < 9 and self.chance(0.7) else high
        )
        body = self.body(scope.looping(i, low, high))
        return f"begin int {i}; for {i} := {low} to {last} do {body}; printnumb({i}) end"

    def bound(self, scope: Scope) -> str:
        value = self.value(scope, 1).text
        return f"say({value})" if self.chance(0.4) else value

    def times(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        body = self.body(scope.inside()._replace(loops=scope.loops + 1))
        return f"times {self.value(scope, 1).text} % 4 do {body}"

    def loop(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, trips = self.name("i"), self.rng.randint(1, 4)
        inner, step = scope.looping(i, 1, trips), f"{i} := {i} + 1"
        match self.rng.randrange(3):
            case 0:
                loop = f"while ({self.test(scope)}) && {i} < {trips} do {self.body(inner, step)}"
            case 1:
                loop = f"loop exit if {i} >= {trips}; {self.body(inner.inside('exit'), step)} end"
            case _:
                guards = [
                    f"({i} < {trips} and ({self.test(scope, 1)})): {self.body(inner, step)}"
                    for _ in range(2)
                ]
                loop = f"do {'; '.join(guards)} od"
        return f"begin int {i}; {loop} end"

    def spending(self, jump: str) -> str:
        return f"begin if fuel > 0 then begin fuel := fuel - 1; {jump} end end"

    def labelled(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        label = self.name("L")
        inner = scope.inside(f"leave {label}", self.spending(f"redo {label}"))
        return f"begin {label}: {self.body(inner)} end"

    def tangle(self, scope: Scope) -> str | None:
        """A loop with two ways in."""
        if not self.may_nest(scope):
            return None
        a, b, end = self.name("L"), self.name("L"), self.name("L")
        inner = scope.inside(f"goto {end}", self.spending(f"goto {a}"))
        return (
            f"begin if {self.test(scope, 1)} then goto {b}; {a}: {self.body(inner)}; "
            f"{b}: {self.body(inner)}; if {self.test(scope, 1)} then {self.spending(f'goto {a}')}; "
            f"{end}: end"
        )
