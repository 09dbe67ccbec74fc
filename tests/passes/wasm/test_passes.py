import pytest

from stagewise import SchemaError
from stagewise.compiler import TargetError, execute
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.interpreter import interpret
from stagewise.languages.operators import LARGEST, SMALLEST
from stagewise.languages.targets.wasm import addressed as a
from stagewise.languages.targets.wasm import instructions as w
from stagewise.languages.targets.wasm.structured import BlockTo, Structured
from stagewise.languages.targets.wasm.wasi import PAGE
from stagewise.passes.wasm import _stages
from stagewise.passes.wasm.make_reducible import make_reducible
from stagewise.passes.wasm.rebuild_structure import rebuild_structure
from stagewise.passes.wasm.spill_slots import spill_slots
from tests.passes.building import plus
from tests.passes.texts import assert_keeps, assert_rewrites, parsed
from tests.passes.wasm.flat import BACK_END, X, Y, line, program, tangle, unless_zero

A, B = s.PrintText(b"a"), s.PrintText(b"b")
TWO_ENTRIES = 'if @0 != 0 goto b; a: print b"a"; b: print b"b"; if @1 != 0 goto a; return'


def selected(*body):
    return BACK_END.until("select-instructions")(program(*body)).functions[0].body[:-2]


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_stage_keeps_the_outcome_and_the_line_of_a_trap(first):
    for seed in range(first, first + 40):
        tree = tangle(seed)
        want = interpret(tree, " -17xyz")
        for step in BACK_END.replace("spill-slots", spill_slots.configure(keep=3 + seed % 9)):
            tree = step(tree)
            got = (step.target.interpreter or execute)(tree, " -17xyz")
            assert (got, got.trap, got.line) == (want, want.trap, want.line), (seed, step.name)


def test_the_dump_of_every_stage_reads_back():
    tree = tangle(1)
    for step in BACK_END:
        tree = step(tree)
        assert step.target.parse(step.target.unparse(tree)) == tree


def test_a_cycle_with_two_entries_gets_one_dispatch():
    assert len([*make_reducible(parsed(Flat, TWO_ENTRIES)).walk(s.JumpTable)]) == 1


def test_a_loop_with_one_entry_is_left_alone():
    assert_keeps(make_reducible, 'goto test; top: print b"a"; test: if @0 != 0 goto top; return')


def test_structure_cannot_be_rebuilt_around_a_cycle_with_two_entries():
    with pytest.raises(SchemaError, match="every cycle has one entry"):
        rebuild_structure(parsed(Flat, TWO_ENTRIES))


def test_a_diamond_becomes_an_if():
    example = """
        if @0 != 0 goto b     =>  if @0 == 0:
        print b"a"                    print b"a"
        goto end                  else:
        b: print b"b"                 print b"b"
        end: return               return
    """
    assert_rewrites(rebuild_structure, example)


def test_what_follows_a_loop_stands_after_it():
    example = """
        top: if @0 != 0 goto end  =>  loop from loop.1:
        print b"a"                        if @0 == 0:
        goto top                              print b"a"
        print b"b"                            goto loop.1
        end: return                   return
    """
    assert_rewrites(rebuild_structure, example)


def test_a_jump_outside_its_block_is_not_structured():
    assert program(BlockTo("end", (s.Goto("end"),))) in Structured
    assert program(BlockTo("end", ()), s.Goto("end")) not in Structured


def test_an_array_s_address_and_a_constant_subscript_join_the_offset():
    flat = program(s.Assign(s.Element("words", X), s.Element("words", s.Const(3))))
    put = a.Put(4, s.Binary("<<", X, s.Const(2)), PAGE, a.Load(4, s.FALSE, PAGE + 12))
    assert BACK_END.until("lay-out-memory")(flat).program.main.body[0] == put


def test_a_check_is_one_unsigned_comparison():
    *test, trap, value, _ = selected(s.Eval(s.Checked(X, 3, 9, span=line(12))))
    assert test == [value, w.Const(3), w.Op("i32.sub"), w.Const(6), w.Op("i32.gt_u")]
    assert trap.then[1:] == (w.Const(12), w.Call("rt:trap"), w.Op("unreachable"))


def test_division_by_a_safe_constant_has_no_guard():
    code = selected(s.Eval(s.Binary("/", X, s.Const(7))))
    assert code == (w.Local("local.get", 0), w.Const(7), w.Op("i32.div_s"), w.Op("drop"))


@pytest.mark.parametrize("divisor", ["-1", "read_number()"])
@pytest.mark.parametrize(("op", "result"), [("/", "-2147483648"), ("%", "0")])
def test_dividing_the_smallest_number_by_minus_one_wraps(divisor, op, result):
    flat = parsed(Flat, f"print {SMALLEST} {op} {divisor}; return")
    assert execute(BACK_END(flat), "-1").stdout == result


def test_only_the_routines_in_use_are_linked():
    module = BACK_END.until("link-runtime")(program(A))
    names = {"<main>", "rt:start", "rt:print_byte", "rt:flush", "rt:write", "rt:exit"}
    assert {each.name for each in module.functions} == names
    assert [each.field for each in module.imports] == ["fd_write", "proc_exit"]


def test_a_table_too_long_for_an_engine_is_split():
    cases = ((SMALLEST, "a"), (0, "b"), (64_999, "a"), (65_000, "b"), (LARGEST, "a"))
    table = s.JumpTable(s.ReadNumber(), cases, "end")
    binary = BACK_END(program(table, s.Label("a"), A, s.Label("b"), B, s.Label("end")))
    inputs = [SMALLEST, -1, 0, 5, 64_999, 65_000, 65_001, LARGEST]
    assert [execute(binary, str(n)).stdout for n in inputs] == [
        "ab",
        "",
        "b",
        "",
        "ab",
        "b",
        "",
        "ab",
    ]


def test_the_slots_of_a_loop_stay_out_of_memory():
    cold = [s.Assign(s.Slot(n), s.Slot(n)) for n in range(1, 9)]
    flat = program(*cold, s.Label("top"), s.Eval(s.Slot(9)), unless_zero(s.TRUE, "top"))
    spilled = spill_slots.configure(keep=3)(flat)
    assert next(spilled.walk(s.Eval)).value == s.Slot(2)
    assert max(slot.index for slot in spilled.walk(s.Slot)) == 2


def test_calls_nest_ten_thousand_deep_with_hundreds_of_live_slots():
    slots = [s.Slot(n) for n in range(1, 600)]
    body = (
        *[s.Assign(slot, s.ReadByte()) for slot in slots],
        s.Branch("==", X, s.FALSE, "end"),
        s.Assign(X, s.Call("f", (plus(X, -1),))),
        *[s.Assign(X, s.Binary("-", X, slot)) for slot in slots],
        s.Label("end"),
        s.Return(X),
    )
    f = s.Procedure("f", (s.Variable("n"),), body)
    flat = program(s.PrintNumber(s.Call("f", (s.Const(10_000),))), procedures=(f,))
    assert execute(BACK_END(flat), "\1" * 600 * 10_001).stdout == str(-599 * 10_000)


def test_branches_nest_ten_thousand_deep():
    depth = range(10_000)
    opening = [s.Branch("<", Y, s.Const(n), f"L{n}") for n in depth]
    closing = [stmt for n in reversed(depth) for stmt in (s.Label(f"L{n}"), A)]
    module = BACK_END.until("link-runtime")
    flat = program(s.Assign(Y, s.ReadNumber()), *opening, *closing)
    assert [*module][-1].target.interpreter(module(flat), "5000").stdout == "a" * 5002


def test_too_much_data_is_refused():
    with pytest.raises(TargetError, match="the data take"):
        BACK_END(program(globals=(s.Variable("v", bounds=((0, 1 << 29),)),)))


def test_too_many_parameters_are_refused():
    f = s.Procedure("f", tuple(s.Variable(f"p{n}") for n in range(1001)), (s.Return(),))
    with pytest.raises(TargetError, match="f has 1,001 parameters"):
        BACK_END(program(procedures=(f,)))


def test_the_quick_test_passes_no_graph_that_has_a_side_entry(monkeypatch):
    plain = [tree for tree in map(tangle, range(400)) if _stages.has_plain_loops(tree.main.body)]
    monkeypatch.setattr(_stages, "has_plain_loops", lambda body: False)
    assert len(plain) > 50
    assert all(tree in _stages.Reducible for tree in plain)
