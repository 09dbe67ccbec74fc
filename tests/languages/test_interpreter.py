import pytest

from stagewise import LimitError
from stagewise.compiler import interpret, read
from stagewise.languages import outcome
from stagewise.languages import syntax as s

SAY = "proc say(v) begin print v; return v end;"


def run(text, language="toy", **limits):
    return interpret(read(text, language), **limits)


@pytest.mark.parametrize(
    ("text", "output"),
    [
        ("x := say(1) + say(2) * say(3)", "123"),
        ("x := say(0) andalso say(1); x := say(2) orelse say(3)", "02"),
        ("print say(0) and say(2); print say(3) or say(0)", "020301"),
        ("proc bump x := 5; print x + bump() + x", "5"),
        ("do say(1 - n): n := 1; say(0): skip od", "1000"),
        ("select say(0): skip; say(1): skip; say(2): skip endselect", "01"),
        ("times say(2) do print 7; times -1 do print 8", "277"),
        ("for i := say(1) to say(2) do i := 9; print i; for i := 1 to 0 do skip; print i", "1299"),
        ("for i := 2147483647 to 2147483647 do print 1", "1"),
        ("times 2 do begin int v; v := v + 1; print v end", "11"),
        ("char c = -1; print c; begin bool b = 256; print b end", "2550"),
        ("char c[4]; *c := 258; print c[0]; print c[1]", "21"),
        ("proc depth(n) return if n then 1 + depth(n - 1) else 0; print depth(10000)", "10000"),
    ],
)
def test_effects_happen_in_the_order_of_the_definition(text, output):
    assert run(SAY + text) == outcome.Outcome(output)


@pytest.mark.parametrize(
    ("text", "output", "trap"),
    [
        ("print say(1) mod 0", "1", outcome.DIVISION),
        ("A[say(10)] := say(2)", "102", outcome.SUBSCRIPT),
        ("x := *1", "", outcome.ADDRESS),
        ("case say(3) of 1: skip end", "3", outcome.NO_ARM),
        ("select 0: skip endselect", "", outcome.NO_ARM),
        ("x := readnumb()", "", outcome.NOT_A_NUMBER),
        ("proc f return 1 + f(); call f", "", outcome.TOO_DEEP),
    ],
)
def test_a_trap_keeps_the_output_and_has_its_kind_and_line(text, output, trap):
    result = run(f"{SAY}\n{text}")
    assert (result.stdout, result.exit_code, result.trap, result.line) == (output, 70, trap, 2)


def test_the_bound_of_upto_is_evaluated_before_every_trip():
    assert run("n := 5; for i := 1 upto n do n -= 1; write i", "while").stdout == "4\n"


def test_a_nested_routine_sees_the_call_that_it_is_nested_in():
    text = """{
        proc outer(n : integer) {
            proc inner() { if n > 0 then outer(n - 1) fi put n }
            inner()
        }
        outer(2)
    }"""
    assert run(text, "csc488").stdout == "012"


def test_each_subscript_is_checked_against_its_own_bounds():
    assert run("{ var a[2, 2] : integer put a[1, 3] }", "csc488").trap == outcome.SUBSCRIPT


def test_a_switch_falls_through_until_it_breaks():
    one, two, three = (s.PrintNumber(s.Const(n)) for n in (1, 2, 3))
    body = (s.CaseLabel(0), one, s.CaseLabel(None), two, s.CaseLabel(1), three, s.Break(), one)
    main = s.main_program(s.Switch(s.Const(9), body), s.Return(s.Const(257)))
    assert interpret(s.Program((), (), main)) == outcome.Outcome("23", 1)


@pytest.mark.parametrize("limit", [{"steps": 100}, {"seconds": 0.01}])
def test_an_endless_run_stops_at_its_limit(limit):
    with pytest.raises(LimitError):
        run("loop end", **limit)
