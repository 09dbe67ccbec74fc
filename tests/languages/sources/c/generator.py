"""Random C programs that end, and whose meaning C and `-fwrapv` settle completely.

Expressions are pure, so that their order of evaluation cannot matter; an effect is the whole of a
statement, or stands beside a sequence point. Divisors, shifts and subscripts are kept in range.
"""

import random

PRELUDE = r"""#include <stdio.h>
#define MIX(h, v) ((h) * 31 + (v))
#define SHOW(v) printf(#v "=%d\n", v)
int g0 = 7, g1, row[8] = {3, -1, 4}, grid[4][2] = {{1}, 2, 3, {4, 5}};
static int hash;
static int count(int step) { static int n = 10; return n += step; }
static void note(int v) { hash = MIX(hash, v); }
"""
CONSTANTS = ("0", "1", "2", "3", "7", "017", "0xFF", "'a'", r"'\377'", "65536", "2147483647")
OPERATORS = "+ - * & | ^ < <= > >= == != && ||"


def program(seed):
    return _Generator(seed).program()


class _Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.functions = []
        self.serial = 0

    def program(self):
        text = PRELUDE
        for n in range(2):
            text += f"int f{n}(int a, int b) {{ return {self.expression(['a', 'b'], 3)}; }}\n"
            self.functions.append(f"f{n}")
        body = "".join(self.statement(["a", "b", "g0", "g1"], 3, ()) + "\n" for _ in range(14))
        end = "SHOW(a); SHOW(b); SHOW(g0); SHOW(g1); SHOW(hash); return hash ^ row[1] ^ grid[3][0];"
        return f"{text}int main(void) {{\nint a = getchar(), b = -9;\n{body}{end}\n}}\n"

    def fresh(self, prefix):
        self.serial += 1
        return f"{prefix}{self.serial}"

    def element(self, names):
        i, j = self.expression(names, 0), self.expression(names, 0)
        return self.pick([f"row[{i} & 7]", f"grid[{i} & 3][{j} & 1]"])

    def expression(self, names, depth):
        if not depth:
            return self.pick(self.pick([names, names, CONSTANTS]))
        a, b, c = (self.expression(names, self.random.randrange(depth)) for _ in range(3))
        op, other = self.pick(OPERATORS.split()), self.pick(OPERATORS.split())
        forms = [
            f"({a} {op} {b})",
            f"({a} {op} {b} {other} {c})",
            f"({a} {self.pick('/%')} {self.pick(['', '-'])}(({b} & 63) + 2))",
            f"({a} {self.pick(['<<', '>>'])} ({b} & 31))",
            f"({self.pick(['-', '~', '!', '+', '(int)'])}{a})",
            f"({a} ? {b} : {c})",
            self.element(names),
            *(f"{function}({a}, {b})" for function in self.functions),
        ]
        return self.pick(forms)

    def effect(self, names):
        place = self.pick([self.pick(names), self.element(names)])
        e = self.expression(names, 3)
        return self.pick(
            [
                f"{place} {self.pick(['', *'+-*&|^'])}= {e}",
                f"{place} {self.pick(['/', '%', '<<', '>>'])}= ({e} & 15) + 1",
                f"note({place}{self.pick(['++', '--'])})",
                f"note({self.pick(['++', '--'])}{place})",
                f"note({e} {self.pick(['&&', '||'])} ({place} += 3))",
                f"note(({place} = {e}, count(1)))",
                f"{e} ? note(1) : (void)count(2)",
                f'note(printf("%d%c%%\\n", {e}, 65 + ({place} & 15)))',
                f"note(putchar(97 + ({e} & 7)))",
            ]
        )

    def statement(self, names, depth, jumps):
        e = self.expression(names, 2)
        if not depth or self.random.random() < 0.25:
            if jumps and self.random.random() < 0.25:
                return f"if ({e}) {self.pick(jumps)};"
            return self.effect(names) + ";"

        def block(*more, names=names):
            inner = (self.statement(names, depth - 1, (*jumps, *more)) for _ in range(2))
            return "{ " + " ".join(inner) + " }"

        i, trips, loop = self.fresh("i"), self.random.randint(1, 4), ("break", "continue")
        match self.random.randrange(8):
            case 0:
                return f"if ({e}) {block()} else {block()}"
            case 1:
                return f"for (int {i} = 0; {i} < {trips}; {i}++) {{ note({i}); {block(*loop)} }}"
            case 2:
                return f"{{ int {i} = {trips}; while ({i}-- > 0) {block(*loop)} }}"
            case 3:
                return f"{{ int {i} = 0; do {block(*loop)} while (++{i} < {trips}); }}"
            case 4:
                labels = self.random.sample(["case 0", "case -1", "case 1 + 1", "default"], 3)
                arms = (f"{at}: {block('break')}{self.pick(['', ' break;'])}" for at in labels)
                return f"switch ({e} % 3) {{ {' '.join(arms)} }}"
            case 5:
                return f"{{ {block(f'goto {i}')} note(5); {i}: ; }}"
            case 6:
                return f"{{ int {i}[][2] = {{{e}, 1, {{2}}}}; note({i}[0][0] - {i}[1][{e} & 1]); }}"
        hidden = self.pick(names)
        start = self.expression([name for name in names if name != hidden], 2)
        return f"{{ int {hidden} = {start}; {block()} note({hidden}); }}"
