"""Refusals. In each program, `§` marks where the error must be."""

import random

import pytest

from stagewise.compiler import SourceError, read
from tests.languages.sources.c import generator
from tests.languages.sources.c.test_against_gcc import MACROS


def refusal(marked):
    if "main" not in marked:
        marked = f"#include <stdio.h>\nint x, a[2]; void v(void) {{}}\nint main() {{\n{marked}\n}}"
    before = marked[: marked.index("§")]
    with pytest.raises(SourceError) as caught:
        read(marked.replace("§", ""), "c")
    place = before.count("\n") + 1, len(before) - before.rfind("\n")
    assert (caught.value.line, caught.value.column) == place
    return caught.value.message


@pytest.mark.parametrize(
    ("text", "construct"),
    [
        ("int §*p;", "pointer"),
        ("x = *§a;", "pointer"),
        ("&§x;", "address"),
        ("§a + 1;", "array 'a'"),
        ("§1[x];", "subscript"),
        ("§v;", "function pointers"),
        ("§char c;", "'char'"),
        ("§const int c = 1;", "'const'"),
        ("§typedef int t;", "'typedef'"),
        ("§struct s { int n; } t;", "'struct'"),
        ("§register int r;", "'register'"),
        ("x = §sizeof x;", "'sizeof'"),
        ("x = §1u;", "unsigned"),
        ("x = §1LL;", "long"),
        ("x = §1e3;", "floating"),
        ("x = §.5;", "floating"),
        ("x = §0b1;", "binary"),
        ("x = -§2147483648;", "too large"),
        ("x = §0xFFFFFFFF;", "too large"),
        (f"x = §{'9' * 5000};", "64 bits"),
        ("x = §'ab';", "multi-character"),
        ("x = §L'a';", "wide"),
        ('x = §"ab"[0];', "string"),
        ("x = §(int){1};", "compound literal"),
        ("x = (§{ 1; });", "statement expression"),
        ("int b[2] = {§[1] = 1};", "designator"),
        ("int b[2] = §{};", "empty initialiser"),
        ("int b[§x];", "variable-length"),
        ("int f(int §b[]);", "array parameter"),
        ("int f(int, §...);", "variadic"),
        ("int f(void) §{ }", "nested function"),
        ("int f(§n) int n; { } int main() { }", "K&R"),
        ("int §main(int n) { }", "'main' with parameters"),
        ('printf(§"%5d", 1);', "'%5d'"),
        ('printf(§"%s", "a");', "'%s'"),
        ('puts(§x ? "a" : "b");', "literal"),
        ('§scanf("%d", &x);', "'scanf'"),
        ("§size_t n;", "'size_t'"),
        ("§FILE *f;", "'FILE'"),
        ("int abs(int); §abs(1);", "'abs'"),
        ("puts(§__FILE__);", "__FILE__"),
        ("int caf§é;", "'é' in a name"),
        ("#§line 7", "#line"),
        ("#include §<stdlib.h>", "<stdlib.h>"),
        (f'#include §"{__file__}"', "#include"),
    ],
    ids=lambda text: text[:30],
)
def test_c_outside_the_subset_is_named_as_not_supported(text, construct):
    message = refusal(text)
    assert construct in message
    assert "not supported" in message


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("x = 1 §x = 2;", "expected ';', found 'x'"),
        ("x = (1 + §);", "expected an expression, found ')'"),
        ("if (x) §int y;", "expected a statement, found 'int'"),
        ("int main() {§", "expected '}', found the end of the file"),
        ("retrun §0;", "did you mean 'return' for 'retrun'?"),
        ("§main() { }", "expected a declaration"),
        ("int main() { } §}", "found '}'"),
        ("static §y;", "expected 'int' or 'void'"),
        ("{ end: §}", "a statement after the label"),
        ("int total; §totl = 1;", "did you mean 'total'?"),
        ("again: §goto agian;", "did you mean 'again'?"),
        ("int main() { §putchar(1); }", "#include <stdio.h>"),
        ("puts(§\u201chi\u201d);", "LEFT DOUBLE QUOTATION MARK"),
        ('puts(§"hi\u201d);', "RIGHT DOUBLE QUOTATION MARK"),
        ("x =§\u00a01;", "NO-BREAK SPACE"),
        ("#define§\u00a0N 1", "NO-BREAK SPACE"),
        ("x = §\u22121;", "MINUS SIGN"),
        ("§/* x", "no closing '*/'"),
        ("x = §09;", "octal"),
        (r"x = §'\400';", "out of range"),
        ("int y; int §y;", "already declared"),
        ("int y; static int §y; int main() { }", "linkage"),
        ("extern int §a[3];", "int[3] here, but int[2]"),
        ("int y = 1; int §y = 1; int main() { }", "already defined"),
        ("§int f(void); // no main", "does not define"),
        ("static int §main() { }", "'static'"),
        ("extern int y; §y++;", "never defined"),
        ("extern int §y = 1;", "initialiser"),
        ("static int §f(void);", "'static'"),
        ("static extern int §y;", "storage class"),
        ("int f(§static int n);", "parameter"),
        ("void §y;", "void"),
        ("x = §v();", "void"),
        ("§x ? v() : 1;", "void"),
        ("§return;", "needs a value"),
        ("+§x = 1;", "assigned"),
        ("§(int)x = 1;", "assigned"),
        ("§x();", "only a function"),
        ("§v(1);", "takes 0 arguments, not 1"),
        ('§printf("%d");', "takes 1 argument, not 0"),
        ("§a[0][0];", "too many subscripts"),
        ("int b[§0];", "positive"),
        ("int §b[];", "needs a size"),
        ("int b[1][2] = {1, 2, §3};", "too many values"),
        ("static int y = 0 && §x;", "constant"),
        ("static int y = (§1, 2);", "comma"),
        ("static int y = §1 % 0;", "division by zero"),
        ("for (static int §i;;);", "plain variables"),
        ("§break;", "not inside"),
        ("switch (x) §continue;", "not inside"),
        ("switch (x) { case 2: §case 1 + 1: ; }", "'case 2' is repeated"),
        ("#§error stop here", "#error stop here"),
        ("#§ifdef N", "no #endif"),
        ("#ifdef§", "the name of a macro"),
        ("#§else", "no #if"),
        ("#if 1\n#else\n#§elif 1\n#endif", "cannot follow #else"),
        ("#if 1 +§\n#endif", "the end of the line"),
        ("#if §1 / 0\n#endif", "division by zero"),
        ("#§defien N", "did you mean 'define'?"),
        ("#define N 1\n#define §N 2", "already defined"),
        ("#define F(p,§) p", "the name of a parameter"),
        ("#define F(p) #§q", "after '#'"),
        ("#define F(p) p §##", "either end"),
        ("#define F(p) p\n§F(1, 2);", "takes 1 argument, not 2"),
        ("#define F(p) p\n§F(1;", "no closing ')'"),
        ("#define BAD missing\nx = §BAD;", "'missing' is not declared"),
    ],
)
def test_an_invalid_program_is_refused_at_its_fault(text, part):
    assert part in refusal(text)


@pytest.mark.parametrize(
    "original", [generator.PRELUDE + "int main() { SHOW(g0); }", MACROS], ids=len
)
def test_a_damaged_file_gives_a_program_or_a_located_error(original):
    rng, refused = random.Random(1), 0
    for _ in range(250):
        data = bytearray(original.encode())
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(3)] = rng.choice(
            [rng.randbytes(1), bytes(rng.sample(data, 2))]
        )
        try:
            read(data.decode(errors="surrogateescape"), "c")
        except SourceError as error:
            assert min(error.line, error.column) >= 1
            refused += 1
    assert 0 < refused < 250
