"""Random C programs. They rely on this compiler's order of evaluation and its traps."""

from collections.abc import Callable, Mapping, Sequence

from stagewise.compiler.writers.base import FUEL, STORED, Array, Routine, Scope, Term, Writer
from stagewise.languages.operators import SMALLEST


class CWriter(Writer):
    OPERATORS = (*Writer.OPERATORS, "&", "|", "^", "<<", ">>")
    ASSIGN = "="
    SHOW, INVOKE = 'printf("%d ", {});', "{};"
    IF = "if ({}) {}{}"
    SAY = 'int say(int n) { printf("(%d)", n); return n; }'
    PRELUDE: tuple[str, ...] = ()
    GLOBALS: tuple[str, ...] = ("x", "y")

    def program(self) -> str:
        rows = " = {{1, 2, 3}, {4, 5, 6, 7}}" * self.chance(0.7)
        lines = [
            "#include <stdio.h>",
            f"int fuel = {FUEL}, x = {self.literal()}, y;",
            f"int a[5] = {{{self.literal()}, {self.literal()}}}, m[2][4]{rows};",
            self.SAY,
            *self.PRELUDE,
        ]
        scope = Scope(self.GLOBALS, arrays=(Array("a", ((0, 4),)), Array("m", ((0, 1), (0, 3)))))
        for _ in range(self.rng.randint(0, 3)):
            routine = Routine(self.name("f"), self.rng.randint(0, 3), self.chance(0.75))
            lines.append(self.function(routine, scope))
            scope = scope._replace(routines=(*scope.routines, routine))
        scope = scope._replace(scalars=(*scope.scalars, "u", "w"))
        lines += ["int main(void) {", f"int u = {self.literal()}, w;", *self.rest(scope)]
        lines += [f'printf(" %d", {cell});' for cell in self.cells(scope)]
        return "\n".join([*lines, f"return {0 if self.small else self.stored(scope, 1)};", "}\n"])

    def function(self, routine: Routine, outer: Scope) -> str:
        params = tuple(self.name("n") for _ in range(routine.arity))
        scope = outer._replace(scalars=outer.scalars + params, routine=routine, depth=1, loops=1)
        if self.chance(0.4):
            scope, guard = scope._replace(routines=()), ""
        else:
            scope = scope._replace(routines=(*outer.routines, routine))
            result = self.last_word(scope) if routine.gives else ""
            guard = f"if (fuel <= 0) return {result}; fuel--; "
        last = self.result(scope) if self.chance(0.9) else ""
        if (again := self.self_call(scope)) and self.chance(0.5):
            last = f"return {again};" if routine.gives else f"{again};"
        head = f"{routine.name}({self.parameters(routine, params)})"
        body = " ".join(self.statements(scope))
        if again and self.chance(0.3):  # a local array must survive a recursive call
            own = self.name("b")
            body = f'int {own}[1] = {{fuel}}; {body} {again}; printf("%d ", {own}[0]);'
        return f"{'int' if routine.gives else 'void'} {head} {{ {guard}{body} {last} }}"

    def parameters(self, routine: Routine, scalars: Sequence[str]) -> str:
        return ", ".join(f"int {name}" for name in scalars) or "void"

    def value_forms(self) -> Mapping[Callable[[Scope, int], Term | None], float]:
        return {
            **super().value_forms(),
            self.truth_value: 2, self.conditional: 1.5, self.effect: 2, self.rare: 0.7,
        }  # fmt: skip

    def test_forms(self) -> Mapping[Callable[[Scope, int], str | None], float]:
        return {**super().test_forms(), self.nonzero: 2}

    def statement_forms(self) -> Mapping[Callable[[Scope], str | None], float]:
        return {
            self.simple: 7, self.write: 4, self.choice: 3, self.switch: 1, self.block: 1.5,
            self.counted: 2, self.loop: 1.2, self.tangle: 0.8, self.leave: 2,
            self.early_result: 0.5, self.fill: 0.5,
        }  # fmt: skip

    def literal(self, n: int | None = None) -> str:
        return self.constant(self.number() if n is None else n).text

    def constant(self, n: int) -> Term:
        return Term("(-2147483647 - 1)", -n) if n == SMALLEST else super().constant(n)

    def truth(self, scope: Scope, depth: int) -> str:
        return self.rng.choice("01")

    def body(self, scope: Scope, *first: str) -> str:
        return "{ " + " ".join([*first, *self.statements(scope, 2)]) + " }"

    def conditional(self, scope: Scope, depth: int) -> Term:
        a, b = self.value(scope, depth), self.value(scope, depth)
        return Term(f"({self.test(scope, depth)} ? {a.text} : {b.text})", max(a.bound, b.bound))

    def effect(self, scope: Scope, depth: int) -> Term:
        element = self.element(scope, depth) if self.chance(0.3) else None
        place = element.text if element else self.rng.choice(scope.scalars)
        if self.small or self.chance(0.25):
            return Term(f"({place} = {self.stored(scope, depth)})", STORED)
        if self.chance(0.5):
            step = self.rng.choice(("++", "--"))
            return Term(f"({step}{place})" if self.chance(0.5) else f"({place}{step})", STORED)
        op = self.rng.choice(self.OPERATORS)
        safe = op in "/%" and not self.chance(self.risk)
        operand = self.literal(self.number() or 3) if safe else self.stored(scope, depth)
        return Term(f"({place} {op}= {operand})", STORED)

    def rare(self, scope: Scope, depth: int) -> Term:
        a = self.value(scope, depth)
        forms = [f"({self.effect(scope, 0).text}, {a.text})", "putchar(46)"]
        if not self.small:
            forms += [f"(~{a.text})", f"putchar({a.text})", f'printf("<%d>", {a.text})']
            forms += ["getchar()"] * 5 * self.reads
        return Term(self.rng.choice(forms), max(a.bound, STORED))

    def simple(self, scope: Scope) -> str:
        if self.chance(0.5):
            return f"{self.assignment(scope)};"
        call = self.call(scope, 1, gives=self.chance(0.4)) if self.chance(0.5) else None
        return f"{(call or self.effect(scope, 1)).text};"

    def write(self, scope: Scope) -> str:
        if self.chance(0.25):
            second = "%d" if self.small else self.rng.choice(("%d", "%c"))
            return f'printf("%d%%{second}\\n", {self.stored(scope, 1)}, {self.stored(scope, 1)});'
        return 'puts("hi");' if self.chance(0.1) else f'printf("%d ", {self.value(scope).text});'

    def result(self, scope: Scope) -> str:
        return (
            f"return {self.stored(scope)};" if scope.routine and scope.routine.gives else "return;"
        )

    def early_result(self, scope: Scope) -> str | None:
        return self.result(scope) if scope.routine and scope.depth > 1 else None

    def switch(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        labels = [f"case {self.literal(n)}:" for n in self.constants()]
        if self.chance(0.7):
            labels.insert(self.rng.randint(0, len(labels)), "default:")
        inner = scope.inside("break;")
        arms = [
            f"{label} {self.statement(inner)}" + " break;" * self.chance(0.7) for label in labels
        ]
        return f"switch ({self.subject(scope)}) {{ {' '.join(arms)} }}"

    def block(self, scope: Scope) -> str | None:
        if not self.may_nest(scope):
            return None
        name = self.rng.choice(scope.scalars) if self.chance(0.4) else self.name("v")
        inner = scope.inside()._replace(scalars=(*scope.scalars, name))
        if self.chance(0.3):
            array = Array(self.name("b"), ((0, 2),))
            values = f" = {{{self.stored(scope, 1)}, {self.stored(scope, 1)}}}" * self.chance(0.7)
            inner = scope.inside()._replace(arrays=(*scope.arrays, array))
            return self.body(inner, f"int {array.name}[3]{values};")
        forms = [f"int {name} = {self.stored(scope)};"] * 3 + [f"int {name};"]
        declaration = self.rng.choice([*forms, f"static int {name} = {self.literal()};"])
        if name == "x" and self.chance(0.5):
            declaration += f" {self.body(inner, 'extern int x;')}"
        return self.body(inner, declaration)

    def counted(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, (low, high) = self.name("i"), self.span()
        head = self.rng.choice(
            (
                f"{i} = {low}; {i} < {high + 1}; {i}++",
                f"{i} = {low}; {i} <= {high}; {i} += {self.rng.randint(1, 2)}",
                f"{i} = {high}; {i} >= {low}; --{i}",
            )
        )
        return f"for (int {head}) {self.body(scope.looping(i, low, high, 'break;', 'continue;'))}"

    def fill(self, scope: Scope) -> str:
        """A loop of one block that fills `a`, with subscripts that are provably in range."""
        i, first, value = self.name("i"), self.rng.randint(0, 2), self.leaf(scope, 0).text
        return f"for (int {i} = {first}; {i} < 5; {i}++) a[{i}] = ({value} + {i}) / 2;"

    def loop(self, scope: Scope) -> str | None:
        if not self.may_nest(scope, loop=True):
            return None
        i, trips = self.name("i"), self.rng.randint(1, 4)
        body = self.body(scope.looping(i, 1, trips, "break;", "continue;"), f"{i}++;")
        test = f"({self.test(scope)}) && {i} < {trips}"
        loop = f"while ({test}) {body}" if self.chance(0.5) else f"do {body} while ({test});"
        return f"{{ int {i} = 0; {loop} }}"

    def tangle(self, scope: Scope) -> str | None:
        """A jump into the middle of a loop, perhaps past a declaration."""
        if not self.may_nest(scope, loop=True):
            return None
        i, v, top, middle, end = map(self.name, "ivLLL")
        again = f"{{ if (fuel > 0) {{ fuel--; goto {top}; }} }}"
        inner = scope.looping(i, 0, 2, f"goto {end};", again)._replace(scalars=(*scope.scalars, v))
        return (
            f"{{ int {i} = 0; {top}: if ({self.test(scope, 1)}) goto {middle}; "
            f"while ({i} < 2) {{ int {v} = {i}++; {self.statement(inner)} "
            f"{middle}: {self.statement(inner)} }} {end}: ; }}"
        )
