"""Programs past each limit of the JVM, judged by its verifier."""

import random

import pytest

from stagewise import Span
from stagewise.compiler import TargetError
from stagewise.languages import syntax as s
from stagewise.languages.targets.jvm import instructions as j
from tests.passes.building import plus, procedure
from tests.passes.jvm.flat import X, Y, Z, agreed, array, back_end, mix, program
from tests.targets import needs_java

pytestmark = needs_java


def is_split(artifact):
    return any("$part" in method.name for method in artifact.source.methods)


def test_wide_locals_and_a_pool_past_255_entries():
    slots = [s.Slot(n) for n in range(300)]
    stores = [s.Assign(slot, plus(slot, 70_000 * slot.index)) for slot in slots]
    steps = [s.Assign(slots[299], plus(slots[299], 5)), s.Assign(X, plus(X, -32768))]
    agreed(program(*stores, *steps, *map(s.PrintNumber, slots)))


def test_branches_past_16_bits():
    body = [mix(X, 1000 + n) for n in range(3800)]
    loop = s.Label("top"), s.Branch(">", Y, s.TRUE, "end"), *body, mix(Y, 1), s.Goto("top")
    artifact = agreed(program(*loop, s.Label("end"), s.PrintNumber(X)), level=0)
    assert not is_split(artifact)
    assert sum(jump.op == "goto_w" for jump in artifact.source.walk(j.Jump)) == 2


def test_a_method_past_64_kb_with_more_slots_than_a_frame_may_have():
    slots = [s.Slot(20 * n) for n in range(3500)]
    stores = [mix(slot, slot.index) for slot in slots]
    assert is_split(agreed(program(*stores, *map(s.PrintNumber, slots), s.Return(slots[7])), 0))


@pytest.mark.parametrize("seed", range(2))
def test_a_split_procedure_may_recurse_and_jump_anywhere(seed):
    draw = random.Random(seed)
    body = [s.Branch("==", X, s.FALSE, "end")]
    for n in range(300):
        a, b = s.Slot(draw.randrange(2, 40)), s.Slot(draw.randrange(2, 40))
        body += [s.Label(f"L{n}"), s.Assign(a, plus(s.Binary("^", a, b), n)), mix(Z, n)]
        body += [s.Assign(Y, plus(Y, 1)), s.Branch(">", Y, s.Const(400), "call")]
        body += [s.Branch(">", s.Binary("&", a, s.Const(7)), s.Const(5), f"L{draw.randrange(300)}")]
    body += [s.Label("call"), s.PrintNumber(s.Call("f", (plus(X, -1),)))]
    body += [*(s.PrintNumber(s.Slot(n)) for n in range(40)), s.Label("end"), s.Return(Z)]
    call = s.Return(s.Call("f", (s.Const(5),)))
    assert is_split(agreed(program(call, procedures=[procedure("f", 1, *body)])))


def test_a_huge_expression_keeps_its_order():
    left = right = s.ReadByte()
    for _ in range(1200):
        left, right = s.Binary("-", left, s.ReadByte()), s.Binary("-", s.ReadByte(), right)
    cell = s.Element("a", s.Binary("&", left, s.TRUE))
    body = s.Label("top"), s.Assign(cell, right), s.PrintNumber(cell), s.Branch("<", X, X, "top")
    tree = program(*body, s.PrintNumber(right), variables=[array("a", 2)])
    assert is_split(agreed(tree, stdin="jackdaws love my sphinx" * 200))


def test_a_huge_switch_in_a_loop():
    cases = tuple((n * (1 if n < 400 else 9), f"L{n}") for n in range(800))
    body = [s.Label("top"), s.Assign(X, plus(X, 1)), s.Branch(">", X, s.Const(7300), "end")]
    body += [s.JumpTable(X, cases, "top")]
    for key, label in cases:
        body += [s.Label(label), mix(Y, key), s.Goto("top")]
    assert is_split(agreed(program(*body, s.Label("end"), s.PrintNumber(Y))))


def test_more_than_255_parameters_in_nested_calls():
    f = procedure("f", 300, *[s.PrintNumber(s.Slot(n)) for n in range(300)], s.Return(s.Slot(299)))
    inner = s.Call("f", tuple(map(s.Const, range(300))))
    agreed(program(s.Eval(s.Call("f", (*inner.args[::-1][:-1], inner))), procedures=[f]))


def test_a_string_past_65535_bytes_of_every_value():
    agreed(program(s.PrintText(bytes(range(256)) * 300 + bytes(70_000))))


def test_bytes_words_and_clearing():
    word, byte = s.Word("m", s.TRUE), s.Element("m", s.Const(4))
    show = s.PrintNumber(word), s.PrintNumber(byte), s.PrintByte(s.Const(-224))
    body = s.Assign(word, s.Const(-123456789)), *show, s.Assign(byte, s.Const(456)), *show
    agreed(program(*body, s.Clear("m", s.Const(2), 2), *show, variables=[array("m", 6, "byte")]))


@pytest.mark.parametrize("line", [7, 32_768, 100_000])
def test_a_trap_knows_its_line_however_far(line):
    early = s.PrintNumber(s.Binary("/", X, s.TRUE, span=Span(70_000, 1)))
    agreed(program(early, s.Eval(s.Binary("%", X, X, span=Span(line, 1)))))


def test_a_full_constant_pool_is_refused():
    tree = program(variables=[s.Variable(f"v{n}") for n in range(66_000)])
    with pytest.raises(TargetError, match="constant pool"):
        back_end()(tree)
