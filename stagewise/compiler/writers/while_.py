"""Random WHILE programs."""

from collections.abc import Callable, Mapping

from stagewise.compiler.writers.base import Array, Scope, Term, Writer


class WhileWriter(Writer):
    def program(self) -> str:
        sizes = {self.name("a"): self.rng.randint(1, 6) for _ in range(self.rng.randint(0, 2))}
        arrays = tuple(Array(name, ((0, size - 1),)) for name, size in sizes.items())
        scope = Scope(scalars=("x", "y", "z"), arrays=arrays)
        lines = [f"new({name}[{size}])" for name, size in sizes.items()]
        lines += [f"{name} := {self.number()}" for name in scope.scalars]
        lines += [*self.rest(scope), *(f"write {cell}" for cell in self.cells(scope))]
        return ";\n".join(lines) + "\n"

    def value_forms(self) -> Mapping[Callable[[Scope, int], Term | None], float]:
        return {**super().value_forms(), self.truth_value: 2}

    def test_forms(self) -> Mapping[Callable[[Scope, int], str | None], float]:
        return {**super().test_forms(), self.nonzero: 1}

    def statement_forms(self) -> Mapping[Callable[[Scope], str | None], float]:
        return {
            self.assignment: 4, self.write: 3, self.update: 1, self.read: 1, self.skip: 0.5,
            self.choice: 3, self.counted: 1.5, self.loop: 1.5, self.leave: 1,
        }  # fmt: skip

    def body(self, scope: Scope, *first: str) -> str:
        return "{ " + "; ".join([*first, *self.statements(scope)]) + " }"

    def write(self, scope: Scope) -> str:
        return 'write "hi"' if self.chance(0.1) else f"write {self.value(scope).text}"

    def update(self, scope: Scope) -> str | None:
        op = self.rng.choice("+-")
        return None if self.small else f"{self.place(scope)} {op}= {self.stored(scope)}"

    def read(self, scope: Scope) -> str | None:
        return f"read {self.place(scope)}" if self.reads else None

    def skip(self, scope: Scope) -> str:
        return "skip"

    def counted(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, (low, high) = self.name("i"), self.span()
        body = self.body(scope.looping(i, low, high, "break"))
        return f"for {i} := {low} upto {high} do {body}"

    def loop(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, trips = self.name("i"), self.rng.randint(1, 4)
        body = self.body(scope.looping(i, 1, trips, "break"), f"{i} := {i} + 1")
        return f"{i} := 0; while ({self.test(scope)}) && {i} < {trips} do {body}"
