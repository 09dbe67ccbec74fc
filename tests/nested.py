"""Programs nested `n` deep, in every source language. Each reads 1 and prints `n`."""

from typing import NamedTuple


class Dialect(NamedTuple):
    program: str  # reads x, runs the statement, writes y
    assign: str
    block: tuple[str, str]
    if_: tuple[str, str]
    else_if: tuple[str, str]
    loop: tuple[str, str]
    then: str  # between two statements
    and_: str
    not_: str


DIALECTS = {
    "while": Dialect(
        'read x; %s; write y; write "\\n"',
        "y := %s",
        ("{", "}"),
        ("if %s then {", "}"),
        ("if %s then %s else ", ""),
        ("while %s do {", "}"),
        ";\n",
        "&&",
        "!",
    ),
    "toy": Dialect(
        "x := readnumb(); %s; print y; printchar(10)",
        "y := %s",
        ("begin ", " end"),
        ("if %s then begin ", " end"),
        ("if %s then %s else ", ""),
        ("while %s do begin ", " end"),
        ";\n",
        "andalso",
        "not ",
    ),
    "csc488": Dialect(
        "{ var x, y : integer get x %s put y, newline }",
        "y := %s",
        ("{", "}"),
        ("if %s then ", " fi"),
        ("if %s then %s else ", " fi"),
        ("while %s do ", " end"),
        "\n",
        "and",
        "not ",
    ),
    "c": Dialect(
        "#include <stdio.h>\n"
        'int main(void) { int x = getchar() - 48, y = 0; %s printf("%%d\\n", y); }',
        "y = %s;",
        ("{", "}"),
        ("if (%s) {", "}"),
        ("if (%s) %s else ", ""),
        ("while (%s) {", "}"),
        "\n",
        "&&",
        "!",
    ),
}


def nested(language, shape, n):
    d = DIALECTS[language]
    count, answer = d.assign % "y + x", d.assign % n

    def provided(condition):
        return d.if_[0] % condition + answer + d.if_[1]

    def around(pair, test):
        return (pair[0] % test + count + d.then) * (n - 1) + count + pair[1] * (n - 1)

    statements = {
        "parentheses": lambda: d.assign % ("x + (" * n + "0" + ")" * n),
        "operators": lambda: d.assign % " + ".join(["x"] * n),
        "negations": lambda: provided(f"{d.not_}(" * 2 * (n // 2) + "x > 0" + "))" * (n // 2)),
        "conjunctions": lambda: provided(f" {d.and_} ".join(f"x > -{i}" for i in range(n))),
        "blocks": lambda: (d.block[0] + count + d.then) * (n - 1) + count + d.block[1] * (n - 1),
        "ifs": lambda: around(d.if_, f"y < {n}"),
        "else-ifs": lambda: (
            "".join(d.else_if[0] % (f"x < -{i}", d.assign % i) for i in range(n))
            + answer
            + d.else_if[1] * n
        ),
        "loops": lambda: around(d.loop, f"y < {n}"),
        "lines": lambda: d.then.join([count] * n),
    }
    return d.program % statements[shape]()


SHAPES = (
    "parentheses", "operators", "negations", "conjunctions", "blocks", "ifs", "else-ifs", "loops"
)  # fmt: skip
