"""`#`, `##` and `defined`, whose results are gcc's."""

import pytest

from stagewise.compiler import interpret, read

DEFINITIONS = """
#include <stdio.h>
#define QUOTE(...) #__VA_ARGS__
#define TEXT(...) QUOTE(__VA_ARGS__)
%:define DIGRAPHS(a, b) %:a TEXT(a %:%: b)
#define JOIN(a, b) a ## b
#define PAIR(a, b) a b
#define TIGHT(a, b) [a+b]
#define LOG(format, ...) f(format, ## __VA_ARGS__)
#define NOTHING
#define HASHES # ## #
#define ONE 1
#define HAS_ONE defined(ONE)
#define HAS_BARE defined ONE
#define HAS(name) defined(name)
#define HAS_PART(name) defined(O ## name)
#define IS defined
"""

STRINGS = {
    "QUOTE()": "",
    "QUOTE( /* */ )": "",
    "QUOTE(,)": ",",
    "TEXT(NOTHING)": "",
    r"QUOTE(a\tb\x41)": "a\tbA",
    r"QUOTE(\\)": "\\",
    r"""QUOTE('\\' '"' "\t" 1)""": r"""'\\' '"' "\t" 1""",
    "QUOTE(<% a<:0:> %> %: %:%:)": "<% a<:0:> %> %: %:%:",
    "DIGRAPHS(<, :)": "<<:",
    "QUOTE(  a/**/b\n+  c )": "a b + c",
    "TEXT([PAIR(a,)] [PAIR(,b)] [PAIR(,)])": "[a ] [ b] [ ]",
    "TEXT(TIGHT( a , b ) TIGHT(a NOTHING, NOTHING b))": "[a+b] [a + b]",
    "TEXT([JOIN(,)] [JOIN(a b, c d)] [JOIN(, ONE)] JOIN(ONE, 2))": "[] [a bc d] [1] ONE2",
    "TEXT(JOIN(1e, +) JOIN(%:, %:) JOIN(L, 'a'))": "1e+ %:%: L'a'",
    "TEXT(a HASHES b)": "a ## b",
    "TEXT(LOG(a) LOG(a,b) LOG(a, b))": "f(a) f(a,b) f(a, b)",
    "TEXT(LOG(a,) LOG(a,NOTHING))": "f(a,) f(a,)",
}


def printed(body):
    return interpret(read(f"{DEFINITIONS}int main(void) {{\n{body}\n}}", "c")).stdout


@pytest.mark.parametrize("use", STRINGS)
def test_a_quoted_argument_is_spelled_as_it_was_written(use):
    assert printed(f"puts({use});") == STRINGS[use] + "\n"


def test_a_paste_that_makes_no_token_leaves_two():
    assert printed('printf("%d", JOIN(-, 1));') == "-1"


@pytest.mark.parametrize(
    "condition",
    [
        "HAS_ONE",
        "HAS_BARE",
        "IS ONE && IS(NOTHING) && !IS TWO",
        "HAS(PAIR) && !HAS(TWO)",
        "HAS_PART(NE) && !HAS_PART(FF)",
        "HAS_ONE + ONE == 2",
        "PAIR(defined ONE, + 1) == 2",
    ],
)
def test_a_macro_may_give_the_defined_of_a_condition(condition):
    first = f'#if {condition}\nputs("if");\n#endif\n'
    assert printed(f'{first}#if 0\n#elif {condition}\nputs("elif");\n#endif') == "if\nelif\n"


def test_a_macro_asks_what_is_defined_where_it_is_used():
    assert printed('#undef ONE\n#if !HAS_ONE\nputs("gone");\n#endif') == "gone\n"


def test_arguments_may_span_lines_and_directives():
    body = "puts(TEXT\n(a\n#ifdef ONE\nb\n#endif\n#undef ONE\nONE));"
    assert printed(body) == "a b ONE\n"


@pytest.mark.parametrize(
    ("lines", "value"),
    [
        ("#define N 2147483647 + 1", "-2147483648"),
        ("#ifdef ONE a\n#undef ONE b\n#define N 1\n#else c\n#endif d", "1"),
        ("#define N 1+2\n#define N 1 + 2", "3"),
    ],
)
def test_what_only_a_pedantic_compiler_refuses_is_read(lines, value):
    assert printed(f'{lines}\nstatic int n = N; printf("%d", n);') == value
