import itertools

import pytest

from stagewise.compiler import TargetError, check, compile, execute, interpret, pipeline, read
from stagewise.languages import syntax as s
from stagewise.languages.linear import Linear
from stagewise.languages.operators import BINARY
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.frames import Cell
from stagewise.passes.csc488.assemble import assemble
from stagewise.passes.csc488.call_bit_routines import call_bit_routines
from stagewise.passes.csc488.expand_macros import expand_macros
from stagewise.passes.csc488.fold_displacements import fold_displacements
from stagewise.passes.csc488.mask_bytes import mask_bytes
from stagewise.passes.csc488.select_templates import select_templates
from tests.passes.texts import assert_rewrites, parsed

BACK_END = pipeline("csc488", 0).since("mask-bytes")
CODE = ".code\n{}"
LEVELS = pytest.mark.parametrize("level", [0, 1, 2])


def laid_out(text):
    return pipeline("csc488", 0).until("lay-out-frames")(read(text, "csc488"))


def back_end(text, within=None):
    return BACK_END(parsed(Linear, f"{text}; return", within))


def checked(text, language, level, stdin=""):
    """The outcome on the machine, once every stage has been seen to agree with the source."""
    program = read(text, language)
    verdict = check(program, pipeline("csc488", level), stdin)
    assert verdict.status == "ok", verdict.reason
    return execute(compile(program, "csc488", level), stdin)


SIBLINGS = """{ proc p(n : integer) {
  var kept : integer
  kept := n
  { var a[3] : integer  a[1] := 11  a[2] := 12  a[3] := 13 }
  { var b : integer  put b  b := 21  { var c : integer  put c  c := 22 } }
  { var d[2] : integer  put d[1], d[2]  d[1] := 31 }
  put kept
} p(7) }"""


def test_sibling_minor_scopes_share_their_words():
    [routine] = laid_out(SIBLINGS).procedures
    stores = [each for each in routine.walk(s.Assign) if isinstance(each.value, s.Const)]
    offset = {each.value.value: each.place.offset for each in stores}
    assert offset[11] == offset[21] == offset[31] == 2
    assert offset[22] == 3
    assert routine.locals == 4


@LEVELS
def test_a_minor_scope_does_not_see_what_its_sibling_left(level):
    assert checked(SIBLINGS, "csc488", level).stdout == "00007"


GRANDPARENT = """{
  proc outer(n : integer) {
    var total : integer
    proc middle(m : integer) {
      proc inner(k : integer) {
        if k > 0 then inner(k - 1) fi
        if n > 1 and m = 1 and k = 1 then outer(n - 1) fi
        total := total + n
      }
      if m > 1 then middle(m - 1) fi
      inner(1)
    }
    middle(2)
    put total, " "
  }
  outer(3)
}"""


@LEVELS
def test_a_routine_three_deep_reaches_its_grandparent_across_recursion(level):
    assert checked(GRANDPARENT, "csc488", level).stdout == "4 8 12 "


def test_a_grandparents_variables_are_reached_through_the_display():
    [inner] = [each for each in laid_out(GRANDPARENT).procedures if each.level == 3]
    assert {cell.level for cell in inner.walk(Cell)} == {1, 2, 3}


def test_arguments_lie_below_the_saved_display_entry():
    [routine] = laid_out("{ proc p(a : integer, b : integer) { put a, b } p(1, 2) }").procedures
    assert list(routine.walk(Cell)) == [Cell(1, -2), Cell(1, -1)]


def test_a_store_to_an_array_of_bytes_is_masked():
    example = "$a[1] = read_number(); return  =>  $a[1] = read_number() & 255; return"
    assert_rewrites(mask_bytes, example, within="global a[0..1] as byte\nprogram:\n{}")


def test_only_a_bit_operation_with_no_template_becomes_a_call():
    text = "print !read_number() | read_number() & 1; print read_number() | read_number(); return"
    after = call_bit_routines(before := parsed(Linear, text))
    [routine] = after.procedures
    call = s.Call(routine.name, (s.ReadNumber(), s.ReadNumber()))
    assert after.main.body[:2] == (before.main.body[0], s.PrintNumber(call))


@pytest.mark.parametrize(
    "example",
    [
        "D0[5, read_number() - 3]      =>  D0[2, read_number()]",
        "D0[5, read_number() - 30000]  =>  D0[5, read_number() - 30000]",
    ],
)
def test_a_near_displacement_joins_the_offset(example):
    within = 'proc "<main>": level 0, arguments 0, locals 0\n{}\n    return'
    assert_rewrites(fold_displacements, example, within)


def test_a_function_and_its_call_follow_the_templates():
    program = select_templates.source.parse("""
        proc f: level 1, arguments 1, locals 2
            return D1[-1] <= 9
        proc "<main>": level 0, arguments 0, locals 0
            f(1)
            return
    """)
    listing = """
        %SAVE_CONTEXT 0
        PUSH 0; PUSH back.1; PUSH 1; %JMP f.1; back.1: POP; HALT
        f.1: %SAVE_CONTEXT 1; %RESERVE 2
        ADDR 1 -3; ADDR 1 -1; LOAD; PUSH 9; SWAP; LT; %NOT; STORE
        epilogue.2: PUSH 2; POPN; %RESTORE_CONTEXT 1 1; BR
    """
    assert select_templates(program).code[1:] == parsed(select_templates.target, listing, CODE).code


def test_a_macro_becomes_its_instructions():
    assert_rewrites(expand_macros, "L: %NOT; %BFALSE L  =>  L: PUSH 0; EQ; PUSH L; BF", CODE)


def test_each_macro_takes_as_many_words_as_its_expansion():
    macros = [i.Jmp("L"), i.BFalse("L"), i.Not(), i.SaveContext(1), i.RestoreContext(1, 2)]
    macros += [i.Reserve(3), i.Over(), i.Fault("overflow")]
    assert set(map(type, macros)) == set(i.MACROS)
    for macro in macros:
        image = assemble(expand_macros(i.Assembly((i.Label("L"), macro))))
        assert len(image.words) == i.size(macro)


def test_the_assembler_resolves_labels_and_places_each_string_once():
    assembly = parsed(assemble.source, 'PUSH b"hi"; L: PUSH b"hi"; PUSH L; BR', CODE)
    assert assemble(assembly).words == (4, 7, 4, 7, 4, 2, 11, 104, 105, 0)


EDGES = [-32767, -16385, -256, -3, -1, 0, 1, 14, 15, 33, 255, 16383, 32767]


@pytest.mark.parametrize("operator", BINARY)
def test_an_operator_overflows_only_if_its_result_does(operator):
    general = back_end(f"print read_number() {operator} read_number()")
    for b in EDGES:
        constant = back_end(f"print read_number() {operator} {b}")
        for a, image in itertools.product(EDGES[::2], (general, constant)):
            outcome = execute(image, f"{a} {b}")
            if b == 0 and operator in "/%":
                assert outcome.trap == "division by zero"
                continue
            exact = a << (b & 31) if operator == "<<" else BINARY[operator](a, b)
            expected = (str(exact), None) if abs(exact) <= 32767 else ("", "overflow")
            assert (outcome.stdout, outcome.trap) == expected, (a, b)


def test_a_jump_table_takes_its_default_for_holes_and_far_subjects():
    arms = "; ".join(f'{n}: print b"{n}"; return' for n in "abz")
    image = back_end(f"goto {{-2: a, 1: b}}[read_number()] else z; {arms}")
    subjects = [-32767, -3, -2, 0, 1, 2, 32767]
    assert "".join(execute(image, str(n)).stdout for n in subjects) == "zzazbzz"


def test_a_text_may_hold_a_nul():
    assert execute(back_end(r'print b"ab\x00\x00c"')).stdout == "ab\0\0c"


def test_a_computed_byte_above_127_traps_rather_than_lose_a_bit():
    image = back_end("print_byte read_number()")
    assert execute(image, "321").stdout == "A"
    assert execute(image, "193").trap == "overflow"


@LEVELS
def test_a_c_program_gives_its_exit_code(level):
    text = "int f(int n) { return n ? ~n ^ f(n - 1) : 300; } int main(void) { return f(4); }"
    assert checked(text, "c", level).exit_code == 40


@LEVELS
def test_bounds_may_be_anywhere_in_a_word(level):
    text = """{ var a[-32767..-32766, 32766..32767], i, j : integer
      get i, j  a[i, j] := 5  put a[-32766, 32767]
      put a[j, i] }"""
    outcome = checked(text, "csc488", level, "-32766 32767")
    assert (outcome.stdout, outcome.trap, outcome.line) == ("5", "subscript out of range", 3)


@LEVELS
@pytest.mark.parametrize(
    ("statement", "trap"),
    [
        ("print x * x", "overflow"),
        ("print 1 / (x - 200)", "division by zero"),
        ("print readnumb()", "input is not a number"),
    ],
)
def test_a_trap_gives_its_kind_and_line(statement, trap, level):
    program = read(f"x := readnumb();\n{statement}", "toy")
    outcome = execute(compile(program, "csc488", level), "200")
    assert (outcome.trap, outcome.line) == (trap, 2)


def test_a_trap_in_a_support_routine_gives_the_line_of_its_caller():
    program = read("int main(void) {\n int n = 20;\n return 3 << n;\n}", "c")
    outcome = execute(compile(program, "csc488", 0))
    assert (outcome.trap, outcome.line) == ("overflow", 3)


def nested(depth):
    return "{\n" + "proc p() { " * depth + "put 1" + " } p()" * depth + " }"


def test_routines_may_nest_fifteen_deep():
    program = read(nested(15), "csc488")
    assert execute(compile(program, "csc488", 0)) == interpret(program)


@pytest.mark.parametrize(
    ("text", "language", "cause"),
    [
        ("{\n put 32768 }", "csc488", "constant 32768"),
        (nested(16), "csc488", "more than 15 deep"),
        ('{\n put "café" }', "csc488", "above 127"),
        ("{\n var a[200, 200] : integer  a[200, 200] := 1 }", "csc488", "a takes 40,000 words"),
        ("{ var a[9000] : integer\n var b[9000] : integer  put 1 }", "csc488", "frame takes more"),
        ("{ var a[16000] : integer\n" + " put a[1]" * 99 + "}", "csc488", "words of code"),
        ("#include <stdio.h>\nint main(void) { return getchar(); }", "c", "input ends"),
        ("#include <stdio.h>\nint main(void) { putchar(200); }", "c", "above 127"),
    ],
    ids=lambda value: value[:20],
)
def test_what_does_not_fit_is_refused_with_its_cause_and_line(text, language, cause):
    with pytest.raises(TargetError, match=f"^line 2: .*{cause}"):
        compile(read(text, language), "csc488", 0)


def test_a_four_byte_access_is_refused():
    with pytest.raises(TargetError, match="byte addresses"):
        back_end("print $memory[word at 0]", "global memory[0..3] as byte\nprogram:\n{}")


def test_an_expression_may_be_ten_thousand_deep():
    e = s.ReadNumber()
    for _ in range(10_001):
        e = s.Unary("-", e)
    program = s.Program((), (), s.main_program(s.PrintNumber(e), s.Return()))
    assert execute(BACK_END(program), "5").stdout == "-5"


@pytest.mark.parametrize(
    "statement", ["while x * y + x * x < y do x := x + 1 end", "put square()", "show()"]
)
def test_optimising_copies_neither_tests_nor_routines(statement):
    text = f"""{{ var x, y : integer
        func square() : integer {{ result x * y + x * x - y }}
        proc show() {{ put x, " and ", y, newline }}
        get x, y put square() show() {f"{statement} " * 20} }}"""
    plain, *optimised = [len(compile(read(text, "csc488"), "csc488", n).words) for n in range(3)]
    assert max(optimised) < plain + 20  # less than a word for each statement


@LEVELS
def test_a_recursion_that_nearly_fills_the_stack_fits_at_every_level(level):
    text = """{ func leaf(a : integer, b : integer) : integer {
            var c, d : integer c := a / 2 d := b / 3 result a - c - b + d + c - d }
        func down(n : integer) : integer {
            if n = 0 then result 0 fi
            result down(n - 1) + leaf(n + 1, n - 0) }
        put down(2600) }"""
    assert execute(compile(read(text, "csc488"), "csc488", level)).stdout == "2600"
