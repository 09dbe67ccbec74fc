import pytest

from stagewise import SchemaError, Span
from stagewise.compiler import pipeline, read
from stagewise.graphs import targets
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.targets.jvm import JvmCode, opcodes
from stagewise.languages.targets.jvm import instructions as j
from stagewise.passes.jvm._cuts import cuts
from stagewise.passes.jvm.assemble import assemble
from stagewise.passes.jvm.compute_limits import compute_limits
from stagewise.passes.jvm.page_lines import page_lines
from stagewise.passes.jvm.pass_extra_arguments import pass_extra_arguments
from stagewise.passes.jvm.resolve_labels import resolve_labels
from stagewise.passes.jvm.reuse_bounds_checks import reuse_bounds_checks
from stagewise.passes.jvm.select_instructions import select_instructions
from stagewise.passes.jvm.shorten_constants import shorten_constants
from stagewise.passes.jvm.split_expressions import split_expressions
from stagewise.passes.jvm.split_tables import split_tables
from stagewise.passes.jvm.use_increments import use_increments
from stagewise.passes.jvm.widen_jumps import widen_jumps
from stagewise.passes.jvm.zero_locals import zero_locals
from tests.passes.building import plus
from tests.passes.jvm.flat import X, Y, back_end, mix, program
from tests.passes.texts import assert_rewrites, parsed

RETURN, MAIN = j.Op("return"), ".method main ()V\n{}"


def load(index):
    return j.Local("iload", index)


def store(index):
    return j.Local("istore", index)


def one_method(*code, descriptor="()V"):
    return j.Class((), (j.Method("main", descriptor, code),))


def code_of(tree):
    return list(tree.methods[0].code)


def with_numbered_labels(code):
    """Labels in order of appearance, less those that nothing jumps to."""
    order = list(dict.fromkeys(to for each in code for to in targets(each)))
    return [
        j.Mark(f"L{order.index(each.name)}") if isinstance(each, j.Mark)
        else j.Jump(each.op, f"L{order.index(each.target)}") if isinstance(each, j.Jump)
        else each
        for each in code
        if not isinstance(each, j.Mark) or each.name in order
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("source", "listing"),
    [
        (
            "x := 5 + ((7 * 2) + (9 - 8))",
            "push 5; push 7; push 2; imul; push 9; push 8; isub; iadd; iadd; istore 0; return",
        ),
        (
            "if 4 = 6 then a := 7 else b := 8",
            "push 4; push 6; if_icmpne L0; push 7; istore 0; goto L1; "
            "L0: push 8; istore 1; L1: return",
        ),
        (
            "while n <= 40 do n := n + 3",
            "push 0; istore 0; "  # which the verifier needs
            "L1: iload 0; push 40; if_icmpgt L0; iload 0; push 3; iadd; istore 0; goto L1; "
            "L0: return",
        ),
        (
            "n := 6 + 9; write n",
            "push 6; push 9; iadd; istore 0; iload 0; invokestatic write (I)V; return",
        ),
    ],
)
def test_level_0_with_the_r_scheme_gives_the_textbook_code(source, listing):
    compiled = pipeline("jvm", level=0, scheme="r").until("shorten-constants")(read(source))
    assert with_numbered_labels(code_of(compiled)) == code_of(parsed(JvmCode, listing, MAIN))


def test_a_huge_expression_is_evaluated_into_slots_in_order():
    huge = s.ReadByte()
    for n in range(100):
        huge = plus(huge, n)
    before = program(s.PrintNumber(s.Binary("-", huge, s.ReadByte())))
    assert split_expressions(before) == program(
        s.Assign(X, huge.left),
        s.Assign(X, plus(X, 99)),
        s.Assign(Y, s.ReadByte()),
        s.Assign(X, s.Binary("-", X, Y)),
        s.PrintNumber(X),
    )


def test_a_huge_table_becomes_a_choice_between_its_halves():
    cases = tuple((n, "end") for n in range(300))
    before = program(s.JumpTable(s.ReadByte(), cases, "end"), s.Label("end"))
    assert split_tables(before) == program(
        s.Assign(X, s.ReadByte()),
        s.Branch(">=", X, s.Const(150), "upper.1"),
        s.JumpTable(X, cases[:150], "end"),
        s.Label("upper.1"),
        s.JumpTable(X, cases[150:], "end"),
        s.Label("end"),
    )


@pytest.mark.parametrize(
    ("high", "value", "stays"),
    [(9, "@1", False), (8, "@1", True), (9, "read_byte()", True), (9, "@0 / @1", True)],
)
def test_a_check_goes_only_where_the_jvms_own_means_the_same(high, value, stays):
    text = f"$a[check(@0, 0..{high})] = {value}; return"
    before = parsed(Flat, text, within="global a[0..9]\nprogram:\n{}")
    assert reuse_bounds_checks(before).contains(s.Checked) == stays


@pytest.mark.parametrize(("keys", "op"), [((1, 2, 4), "tableswitch"), ((1, 900), "lookupswitch")])
def test_dense_cases_get_a_table_and_sparse_ones_a_lookup(keys, op):
    before = program(s.JumpTable(X, tuple((key, "end") for key in keys), "end"), s.Label("end"))
    assert [each.op for each in select_instructions(before).walk(j.Select)] == [op]


def test_a_step_of_one_local_becomes_an_increment():
    example = """
        iload 0; push 2; isub; istore 0  =>  iinc 0 -2
        iload 0; push 2; iadd; istore 1      iload 0; push 2; iadd; istore 1
        return                               return
    """
    assert_rewrites(use_increments, example, within=MAIN)


def test_the_argument_after_the_255th_goes_through_a_field():
    after = pass_extra_arguments(one_method(RETURN, descriptor=f"({'I' * 256})V"))
    assert code_of(after) == [j.Member("getstatic", "argument255", "I"), store(255), RETURN]
    assert opcodes.arity(after.methods[0].descriptor) == 255


def test_a_trap_on_a_far_line_is_told_its_page():
    divide = j.Op("idiv", span=Span(70_000, 1))
    operands, page = (load(0), load(1)), (j.Push(2), j.Member("putstatic", "linePage", "I"))
    after = page_lines(one_method(*operands, divide, RETURN))
    assert code_of(after) == [*operands, *page, divide, RETURN]


def test_only_a_local_that_may_be_read_unset_is_zeroed():
    code = "iload 0; istore 1; iload 0; ifeq L; iload 1; istore 2; L: iload 2; ireturn"
    assert_rewrites(zero_locals, f"{code} => push 0; istore 2; {code}", ".method main (I)I\n{}")


def test_a_cut_keeps_a_loop_whole():
    filler = (load(0), store(0)) * 100
    code = (*filler, j.Mark("L"), *filler, load(0), j.Jump("ifne", "L"), RETURN)
    assert cuts(code, budget=400) == [0, 200, len(code)]


def test_no_cut_parts_the_two_values_of_a_comparison():
    tree = program(*[s.Assign(X, s.Binary("<", X, Y))] * 20)
    code = select_instructions(tree).methods[0].code
    for budget in range(100, 140):
        for cut in cuts(code, budget)[1:-1]:
            assert code[cut] in (load(0), j.Push(1), RETURN)


@pytest.mark.parametrize(
    ("level", "loops", "split"), [(0, True, False), (1, False, False), (1, True, True)]
)
def test_a_method_past_8000_bytes_is_split_only_where_that_is_faster(level, loops, split):
    again = [s.Branch("==", X, s.TRUE, "top")] * loops
    tree = program(s.Label("top"), *[mix(X, n) for n in range(1000)], *again)
    methods = back_end(level)(tree).source.methods
    assert (max(opcodes.addresses(each.code)[-1] for each in methods) <= 8000) == split


def test_a_far_branch_goes_around_a_wide_goto():
    far = *[j.Iinc(0, 1000)] * 5500, j.Mark("L"), RETURN
    after = widen_jumps(one_method(load(0), j.Jump("iflt", "L"), *far, descriptor="(I)V"))
    wide = [j.Jump("ifge", "near.1"), j.Jump("goto_w", "L"), j.Mark("near.1")]
    assert code_of(after) == [load(0), *wide, *far]


def test_the_limits_are_exact():
    tree = parsed(Flat, "print @0 + (@1 < @6); return")
    main = compute_limits(zero_locals(select_instructions(tree))).methods[0]
    assert (main.max_stack, main.max_locals) == (3, 7)


def test_only_the_routines_that_are_called_are_linked():
    linked = back_end().until("link-runtime")(program(s.PrintByte(X)))
    names = {method.name for method in linked.methods}
    assert {"printByte", "flush"} <= names and "readNumber" not in names


def test_the_most_used_constants_get_the_short_ldc():
    loads = [j.Ldc(100_000 + n) for n in (*range(300), 299)]
    after = shorten_constants(compute_limits(one_method(*loads, RETURN)))
    assert [each.wide for each in after.walk(j.Ldc)] == [False] * 253 + [True] * 46 + [False] * 2


def test_a_label_becomes_an_address_and_a_jump_an_offset():
    before = compute_limits(parsed(JvmCode, "push 9; ifeq L; L: return", MAIN))
    resolved = resolve_labels(before)
    assert code_of(resolved) == [j.Push(9), j.Jump("ifeq", 5), RETURN]
    assert bytes.fromhex("1009 990003 b1") in assemble(resolved).data


def test_every_stage_before_the_class_file_runs_and_can_be_dumped():
    text = "top: @0 = @0 + 1; print twice(@0); if @0 < 3 goto top; return"
    tree = parsed(Flat, text, within="proc twice(p0):\n    return @0 + @0\nprogram:\n{}")
    assert Flat.interpreter(tree).stdout == "246"
    for each in list(back_end())[:-1]:
        tree = each(tree)
        assert each.target.interpreter(tree).stdout == "246"
        assert each.target.parse(each.target.unparse(tree)) == tree


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ((j.Jump("goto", "L"),), "there is no label 'L'"),
        ((j.Mark("L"), j.Mark("L"), RETURN), "stands twice"),
        ((j.Op("pop"), RETURN), "more than the stack holds"),
        ((load(0), j.Jump("ifeq", "L"), load(0), j.Mark("L"), RETURN), "0 on one way here, and 1"),
        ((j.Mark("L"), load(0), j.Jump("goto", "L")), "0 on one way here, and 1"),
    ],
)
def test_code_that_the_jvm_would_refuse_is_outside_its_stage(code, cause):
    with pytest.raises(SchemaError, match=cause):
        JvmCode.validate(one_method(*code))


def test_code_that_cannot_be_reached_may_have_any_stack():
    assert one_method(RETURN, j.Mark("L"), j.Op("pop"), RETURN) in JvmCode
