"""What valid programs mean, and where their nodes come from."""

import pytest

from stagewise.compiler import interpret, read, show
from stagewise.languages import syntax as s
from stagewise.languages.surface import Surface


def main(body, before=""):
    return f"{before}\nint main(void) {{ {body} }}"


STDIO = "#include <stdio.h>"
EXIT_CODES = {
    "constants": (main(r"return 010 + 0x1f + 'A' + '\n' + '\xff';"), 113),
    "falling off the end": (main("return f() + 1;", "int f() { }"), 1),
    "own initialiser": (main("int x = 5; { int x = (x = 2) + 1; return x; }"), 3),
    "own initialiser in for": (main("for (int i = (i = 4), a[] = {i};;) return a[0];"), 4),
    "locals start again": (main("int n = 0; while (n < 3) { int x; n += ++x; } return n;"), 3),
    "static": (main("f(); return f();", "int f(void) { static int n = 2 * 3; return ++n; }"), 8),
    "extern": (main("int x = 1; { extern int x; return x; }") + " int x = 9;", 9),
    "tentative": (main("return x;", "int x; extern int x; int x = 4; int x;"), 4),
    "unused extern": (main("int u = 2; { extern int u; } return u;"), 2),
    "unhidden function": (main("int f = 1; { int f(void); return f(); }", "int f(){return 6;}"), 6),
    "own putchar": (main("return putchar(1);", "int putchar(int c) { return c + 1; }"), 2),
    "declared getchar": (main("int getchar(void); return -getchar();"), 1),
    "omitted braces": (main("return a[1][0] * 10 + a[2][0];", "int a[][2] = {1, 2, {3}, 4};"), 34),
    "local rows": (main("int n = 2, a[2][3] = {{n}, {n, n + 1}}; return a[1][1] + a[0][1];"), 3),
    "size given later": (main("return a[2];", "extern int a[]; int a[3] = {0, 0, 5};"), 5),
    "size never given": (main("return ++a[0];", "int a[];"), 1),
    "subscript first": (main("int a[] = {1, 2}, b[2][2]; 1[b][0] = 0[a][a]; return b[1][0];"), 2),
    "braced scalar": (main("int x = {7,}; return x;"), 7),
    "each subscript is checked": (main("int a[2][2]; return a[0][2];"), 70),
    "unevaluated division": (main("switch (2) case 1 ? 2 : 1 / 0: return 8;"), 8),
    "case inside a loop": (
        main("int n = 0; switch (1) while (n < 5) { n++; case 1: n += 2; } return n;"),
        5,
    ),
    "void arms": (main("n ? f() : (f(), f()); return n;", "int n; void f(void) { n++; }"), 2),
    "digraphs": ("%:define N 2\nint a<:N:> = <% 1, 2 %>; int main() ??< return a[1]; ??>", 2),
    "splice in a word": (main("ret\\\nurn 1 +\\\n 2; // \\\n return 9;\n"), 3),
    "macro is not glued": (main("int x = 6; x ^= 3; return x-N;", "#define N -1"), 6),
    "keyword as macro": (main("long x = 3; return x;", "#define long int"), 3),
    "skipped text": (main("return 1;", "#if 0\nit's @ \"\n#line 3\n#if 1/0\n#endif\n#endif"), 1),
    "pragmas": (main('_Pragma("x") return\n#pragma y\n#\n2;'), 2),
    "EOF": (main("return getchar() == EOF;", f"{STDIO}\n{STDIO}"), 1),
}


@pytest.mark.parametrize(("text", "code"), EXIT_CODES.values(), ids=EXIT_CODES)
def test_a_program_means_what_c_says_and_survives_printing(text, code):
    program = read(text, "c")
    Surface.validate(program)
    assert interpret(program).exit_code == code
    assert read(show(program, "c"), "c") == program
    assert all(node.span for node in program.walk())


@pytest.mark.parametrize(
    ("call", "output"),
    [
        (r'printf("%d%%d%c\n", -1, 65)', "-1%dA\n"),
        (r'printf("a\0%s")', "a"),
        (r'printf("%" "d", 1, putchar(33))', "!1"),
        (r'puts("%d \1" "23")', "%d \x0123\n"),
        (r'printf("%d", puts("é"))', "é\n3"),
        (r'puts("?" "?!")', "??!\n"),
    ],
)
def test_a_literal_is_printed_as_c_prints_it(call, output):
    program = read(main(f"{call};", STDIO), "c")
    assert interpret(program).stdout == output
    assert read(show(program, "c"), "c") == program


def test_places_are_those_before_preprocessing():
    text = "#define TWICE(x) (2 * x)\nint a, b; /* one\n two */ int main(void) {\\\n"
    text += "\treturn TWICE( a) + b; }"
    body = read(text, "c").procedures[0].body[0]
    assert [node.span[:2] for node in body.walk((s.Const, s.Var))] == [(4, 9), (4, 16), (4, 21)]


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_line_endings_and_a_byte_order_mark_change_nothing(ending):
    text = main("return N;", "#define N \\\n 4 // four")
    assert read("\ufeff" + text.replace("\n", ending), "c") == read(text, "c")
