"""Deep programs are read and printed, and programs past a limit are refused."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from stagewise.compiler import SourceError, read, show
from stagewise.languages.sources.limits import NESTING

N = 10_000
DEEP = {
    "parentheses": f"x = {'(1 - ' * N}x{')' * N};",
    "blocks": "{ x++; " * N + "}" * N,
    "else if": "if (x) x++; else " * N + "x--;",
    "operators": "x" + " && x" * N + ";",
    "cases": "switch (x) {" + "".join(f"case {n}: " for n in range(N)) + "; }",
}


@pytest.mark.parametrize("body", DEEP.values(), ids=DEEP)
def test_deep_nesting_is_read_and_printed_in_a_thread(body):
    def round_trip():
        program = read(f"int x; int main(void) {{ {body} }}", "c")
        return read(show(program, "c"), "c") == program

    with ThreadPoolExecutor() as pool:
        assert pool.submit(round_trip).result()


def doubling(first, step):
    lines = [f"#define M{n + 1}{step.replace('@', f'M{n}')}" for n in range(60)]
    return "\n".join([f"#define M0{first}", *lines, ""])


TOO_MUCH = {
    "tokens": doubling(" 1 +", " @ @") + "M60",
    "nothing": doubling("", " @ @") + "M60",
    "long literals": doubling(f' "{"x" * 9999}"', " @ @") + "M60",
    "arguments": doubling("(x) x x", "(x) @(@(x))") + "M60(1)",
    "pasting": doubling("(x) x ## x", "(x) @(@(x))") + "M60(a)",
    "brackets": "int x = " + "(" * (NESTING + 1),
    "prefixes": "int x = " + "!" * (NESTING + 1),
    "conditionals": "#if 0\n" * NESTING + "#if 0",
    "data": "int a[1 << 20][1 << 20];",
}


@pytest.mark.parametrize("text", TOO_MUCH.values(), ids=TOO_MUCH)
def test_a_program_past_a_limit_is_refused(text):
    with pytest.raises(SourceError, match="limit") as caught:
        read(text, "c")
    assert caught.value.line == text.count("\n") + 1


# The end of a file has a fault of its own, which a reader that went so far would report.
UNREAD = " ;" * 30_000 + " /*"


@pytest.mark.parametrize("link", ["x, ", "(int)", "++", "[0]", "()", "do ", "switch (x) "])
def test_a_chain_past_the_limit_is_refused_before_the_rest_is_read(link):
    first = "x" if link in ("[0]", "()") else ""
    with pytest.raises(SourceError, match="nested too deeply"):
        read(f"int main(void) {{ {first}{link * (NESTING + 1)} x {UNREAD}", "c")


def test_a_runaway_macro_gains_nothing_from_a_long_file():
    with pytest.raises(SourceError, match=r"limit of 1,00\d,\d{3} tokens"):
        read(TOO_MUCH["nothing"] + "\n" + "int x;\n" * 20_000, "c")


def test_the_lines_of_a_long_file_may_expand_more_than_a_short_file_may():
    uses = doubling("", " @ @") + "M15\n" * 5 + "int main(void) { return 0; }\n"
    with pytest.raises(SourceError, match="macro expansion passes its limit"):
        read(uses, "c")
    assert len(read(uses + "int x;\n" * 20_000, "c").globals) == 1
