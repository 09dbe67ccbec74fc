"""C programs of six shapes and any size, each with what it prints.

Each reads `INPUT`, so that no optimiser can know its answer.
"""

from collections.abc import Callable
from typing import NamedTuple

INPUT = "a"
X = ord(INPUT)


class Sample(NamedTuple):
    text: str
    stdout: str


def sample(body: str, y: int, procedures: str = "") -> Sample:
    main = f'int main(void) {{\nint x = getchar(), y = 0;\n{body}\nprintf("%d", y);\nreturn 0;\n}}'
    return Sample(f"#include <stdio.h>\n{procedures}\n{main}\n", str(y))


def many_procedures(n: int) -> Sample:
    """Each calls the one before."""
    procedures = [
        f"int f{i}(int x) {{ while (x > {i}) x -= 3; return f{i - 1}(x + 1) + 1; }}\n"
        for i in range(1, n + 1)
    ]
    return sample(f"y = f{n}(x);", n, "int f0(int x) { return 0; }\n" + "".join(procedures))


def one_long_procedure(n: int) -> Sample:
    """Its variables, branches and loops all grow in number."""
    parts = [
        f"int v{i} = x + {i};\n"
        f"if (v{i} % 2) y += 1; else y += 2;\n"
        f"while (v{i} > x) {{ v{i} -= {i + 1}; y++; }}\n"
        for i in range(n)
    ]
    return sample("".join(parts), sum(2 - (X + i) % 2 + (i > 0) for i in range(n)))


def deep_nesting(n: int) -> Sample:
    """Loops and conditionals, in turn."""
    openings = [f"{'if' if i % 2 else 'while'} (y < x + {i}) {{ y++;\n" for i in range(n)]
    return sample("".join(openings) + "y += x;" + "}" * n, n + X)


def long_and_chain(n: int) -> Sample:
    return sample("if (" + " &&\n".join(f"x != {-i}" for i in range(n)) + ") y = x;", X)


def many_arms(n: int) -> Sample:
    arms = [f"case {i}: y = x * {i}; break;\n" for i in range(n)]
    return sample("switch (x) {\n" + "".join(arms) + "}", X * X if n > X else 0)


def many_labels(n: int) -> Sample:
    """Each is the target of a jump forward that is taken, and of one back that is not."""
    parts = [
        f"l{i}: y++; if (x < {-i}) goto l{i // 2}; if (x > 0) goto l{i + 1}; y = 0;\n"
        for i in range(n)
    ]
    return sample("".join(parts) + f"l{n}: ;", n)


SHAPES: dict[str, Callable[[int], Sample]] = {
    "procedures": many_procedures,
    "long-procedure": one_long_procedure,
    "nesting": deep_nesting,
    "and-chain": long_and_chain,
    "case": many_arms,
    "labels": many_labels,
}
