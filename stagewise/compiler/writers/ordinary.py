"""Random C programs that also pass arrays, scan, format, and have constants and `bool`s."""

from collections.abc import Callable, Mapping, Sequence

from stagewise.compiler.writers.base import STORED, Array, Routine, Scope, Term
from stagewise.compiler.writers.c import CWriter

# The array parameters, with the bounds that every argument is sure to cover.
ROW, TABLE = Array("p", ((0, 2),)), Array("q", ((0, 0), (0, 3)))


class OrdinaryWriter(CWriter):
    """Every routine takes two arrays, `p` and `q`, which may alias each other and the globals."""

    PRELUDE = (
        "#include <stdbool.h>",
        "#include <stdlib.h>",
        "typedef int row[4]; enum { LOW = -2, HIGH }; bool flag;",
        "const int N = 3, table[] = {[1] = 5, -7, [4] = N};",
    )
    GLOBALS = ("flag", *CWriter.GLOBALS)

    def function(self, routine: Routine, outer: Scope) -> str:
        """Add a local array `c`, which may be passed to a recursive call and must survive it."""
        own = Array("c", ROW.bounds)
        text = super().function(routine, outer._replace(arrays=(*outer.arrays, ROW, TABLE, own)))
        start = "{ int c[N] = {[1] = fuel};"
        if self.chance(0.5):
            again = f"{routine.name}({', '.join(['c', 'q', *['0'] * routine.arity])})"
            start += f' if (fuel > 9) {{ fuel--; {again}; printf("%d ", c[1]); }}'
        return text.replace("{", start, 1)

    def parameters(self, routine: Routine, scalars: Sequence[str]) -> str:
        arrays = self.rng.choice(("int p[]", "int *p")), self.rng.choice(("int q[][4]", "row *q"))
        return ", ".join([*arrays, *(f"int {name}" for name in scalars)])

    def call(self, scope: Scope, depth: int, gives: bool = True) -> Term | None:
        made = super().call(scope, depth, gives)
        return made and made._replace(text=self.with_arrays(made.text, scope))

    def self_call(self, scope: Scope) -> str | None:
        made = super().self_call(scope)
        return made and self.with_arrays(made, scope)

    def with_arrays(self, call: str, scope: Scope) -> str:
        row, bounds = self.rng.choice(scope.arrays)
        if len(bounds) > 1:
            row += f"[{self.subscript(scope, 0, *bounds[0])}]"
        table = self.rng.choice([each.name for each in scope.arrays if len(each.bounds) > 1])
        name, _, rest = call.partition("(")
        return f"{name}({row}, {table}{', ' * (rest != ')')}{rest}"

    def value_forms(self) -> Mapping[Callable[[Scope, int], Term | None], float]:
        return {**super().value_forms(), self.named: 1, self.magnitude: 0.5, self.scan: 2}

    def statement_forms(self) -> Mapping[Callable[[Scope], str | None], float]:
        return {**super().statement_forms(), self.formatted: 1.5}

    def named(self, scope: Scope, depth: int) -> Term:
        element = f"table[{self.subscript(scope, depth, 0, 4)}]"
        forms = "LOW", "HIGH", "N", "sizeof m", f"(bool){self.value(scope, depth).text}", element
        return Term(f"({self.rng.choice(forms)})", STORED)

    def magnitude(self, scope: Scope, depth: int) -> Term:
        operand = self.value(scope, depth)
        return Term(f"abs({operand.text})", operand.bound)

    def scan(self, scope: Scope, depth: int) -> Term | None:
        if self.small or not self.reads:
            return None
        scope = scope._replace(scalars=tuple([x for x in scope.scalars if x != "flag"]))
        pieces = self.rng.choices(("%d", "%d", "%c", " %c", "%d "), k=self.rng.randint(1, 2))
        places = [f"&{self.place(scope) if depth else scope.scalars[-1]}" for _ in pieces]
        return Term(f'scanf("{"".join(pieces)}", {", ".join(places)})', STORED)

    def formatted(self, scope: Scope) -> str:
        flags = "".join(self.rng.sample("-+ #0", self.rng.randint(0, 2)))
        conversion = f"%{flags}{self.rng.choice(('', 2, 5, 12))}{self.rng.choice('diux')}"
        call = f'printf("{conversion}|", {self.value(scope).text})'
        return f"{self.rng.choice(scope.scalars)} = {call};" if self.chance(0.3) else f"{call};"
