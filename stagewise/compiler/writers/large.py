"""Toy programs that each exceed one of a target's limits, to test the passes that handle that."""

from stagewise.compiler.writers.base import Scope
from stagewise.compiler.writers.toy import ToyWriter

MANY = [f"a{n}" for n in range(260)]  # parameters


class LargeWriter(ToyWriter):
    """A Toy program of usual statements, with one oversized construct among them."""

    SAY = f"{ToyWriter.SAY}; proc many({', '.join(MANY)}) return {' - '.join(MANY[::-7])}"

    def rest(self, scope: Scope) -> list[str]:
        shapes = self.wide, self.table, self.arguments, self.variables, self.long, self.distant
        return [*self.statements(scope), self.rng.choice(shapes)(scope), *super().rest(scope)]

    def operands(self, scope: Scope, count: int) -> list[str]:
        return [self.leaf(scope, 0).text for _ in range(count)]

    def wide(self, scope: Scope) -> str:
        return f"printnumb({' - '.join(self.operands(scope, 300))})"

    def table(self, scope: Scope) -> str:
        arms = "; ".join(f"{n}: {value}" for n, value in enumerate(self.operands(scope, 300)))
        return f"for y := 0 to 20 do printnumb(case y * 16 + x % 16 of {arms}; otherwise 0 end)"

    def arguments(self, scope: Scope) -> str:
        return f"printnumb(many({', '.join(self.operands(scope, len(MANY)))}))"

    def variables(self, scope: Scope) -> str:
        """520 variables that are all live at once. `say` keeps their values from being folded."""
        names = [self.name("v") for _ in range(520)]
        values = self.operands(scope, len(names))
        items = [f"int {name} = say({value})" for name, value in zip(names, values, strict=True)]
        return f"begin {'; '.join([*items, *(f'print {name}' for name in names)])} end"

    def long(self, scope: Scope) -> str:
        """A loop too long to be compiled whole, or an arm that no short jump can cross."""
        head, count = self.rng.choice((("times 2 do", 300), ("if A[0] < 9 then", 1500)))
        values = enumerate(self.operands(scope, count))
        body = "; ".join(f"A[{n % 5}] := A[{n % 3}] * B[1] - A[4] + {e}" for n, e in values)
        return f"{head} begin {body} end"

    def distant(self, scope: Scope) -> str:
        """A division that may trap, on a line whose number does not fit in 16 bits."""
        return "\n" * 70_000 + "printnumb(7 / say(x))"
