import pytest

from stagewise import Pipeline
from stagewise.compiler import compile, execute, read
from stagewise.languages import syntax as s
from stagewise.languages.core import Core
from stagewise.passes import order
from stagewise.passes.config import Config
from stagewise.passes.optimise.inline_procedures import inline_procedures
from stagewise.passes.optimise.remove_unused_procedures import remove_unused_procedures
from tests.passes.texts import assert_rewrites

eagerly = inline_procedures.configure(anywhere=1000)


def core(source):
    return Pipeline(*order.passes(Config("vm", 2, "b"), "desugar"))(read(source, language="c"))


def test_a_call_becomes_its_arguments_and_then_the_body():
    example = """
        return f(read_byte())  =>  return (run:
                                       x.1 = read_byte()
                                   give x.1 * 2)
    """
    assert_rewrites(inline_procedures, example, "proc f(x):\n    return x * 2\nprogram:\n{}")


@pytest.mark.parametrize(
    "callee",
    [
        "int f(int n) { if (n > 1) goto set; goto end; set: ; int k = n; end: return k; }",
        "int f(int n) { for (int k = 0; k < 3; k++) if (k == n) return k + 5; }",
        "int g; int f(int n) { g = g * 2 + n; n = g; return n; }",
    ],
    ids=["variables start at 0", "returns leave loops", "effects keep their order"],
)
def test_each_copy_behaves_as_a_call(callee):
    tree = core(
        f"#include <stdio.h>\n{callee}\n"
        'int main(void) { for (int i = 3; i >= 0; i--) printf("%d %d,", f(i), f(f(i) - 1)); }'
    )
    inlined = eagerly(tree)
    assert not inlined.contains(s.Call)
    assert Core.interpreter(inlined) == Core.interpreter(tree)


@pytest.mark.parametrize(
    "callee",
    ["int f(int n) { return n ? f(n - 1) : 0; }", "int f(int n) { int a[2]; return a[n]; }"],
    ids=["recurses", "owns an array"],
)
def test_a_procedure_stays_if_it(callee):
    tree = core(f"{callee} int main(void) {{ return f(1); }}")
    assert eagerly(tree) is tree


def test_calls_that_double_at_each_level_do_not_double_the_code():
    levels = [f"int f{n + 1}(int x) {{ return f{n}(x) + f{n}(x); }}" for n in range(30)]
    tree = core(f"int f0(int x) {{ return x; }} {' '.join(levels)} int main() {{ return f30(1); }}")
    assert len([*inline_procedures(tree).walk()]) < 2 * len([*tree.walk()])


def test_a_trap_in_a_copy_has_the_line_of_the_original():
    program = read(
        "int f(int n) {\nreturn 1 / n;\n}\nint main(void) { return f(0); }", language="c"
    )
    assert execute(compile(program, target="vm", level=2)).line == 2


def test_procedures_that_only_call_each_other_go():
    tree = core(
        "int g(void); int f(void) { return g(); } int g(void) { return f(); }"
        "int h(void) { return 1; } int main(void) { return h(); }"
    )
    assert [each.name for each in remove_unused_procedures(tree).procedures] == ["h", "main"]
