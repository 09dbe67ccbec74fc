import pytest

from stagewise.compiler import TargetError
from stagewise.languages.flat import Flat
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.layout import DATA
from stagewise.languages.targets.sf4.listing import spell
from stagewise.languages.targets.sf4.reader import read_listing
from stagewise.passes.sf4.assemble import assemble
from stagewise.passes.sf4.sethi_ullman import sethi_ullman
from stagewise.passes.sf4.stack_expressions import stack_expressions
from tests.passes.texts import parsed

IN_MAIN = "".join(f"global {name}\n" for name in "abcdef") + "program:\n{}"


def code(lower, text):
    """Of the main program, up to its closing `return 0`."""
    main = lower(parsed(Flat, f"{text}; return", IN_MAIN)).code[3:]
    closing = lower(parsed(Flat, "return", IN_MAIN)).code[3:]
    return [spell(each) for each in main[: -len(closing)] if isinstance(each, i.Instruction)]


def with_registers(count):
    return sethi_ullman.configure(registers=count)


def test_level_0_keeps_every_value_on_the_stack():
    assert code(stack_expressions, "$a = $b - $c * 2") == [
        "pushl b", "pushl c", "pushl %2",
        "copyl (sp)+,r1", "mull (sp),r1", "copyl r1,(sp)",
        "subl (sp)+,(sp)", "popl a",
    ]  # fmt: skip


def test_the_example_of_the_notes_takes_eight_instructions_in_two_registers():
    assert code(with_registers(2), "($a - $b) + ($c * $d + $e * $f)") == [
        "copyl e,r0", "mull f,r0", "copyl c,r2", "mull d,r2", "addl r0,r2",
        "copyl a,r0", "subl b,r0", "addl r2,r0",
    ]  # fmt: skip


def test_it_spills_when_the_registers_run_out():
    assert code(with_registers(1), "($a + $b) - ($c + $d)") == [
        "copyl c,r0", "addl d,r0", "pushl r0", "copyl a,r0", "addl b,r0", "subl (sp)+,r0",
    ]  # fmt: skip


def test_operands_that_may_both_trap_keep_their_order():
    lines = code(with_registers(2), "$a / $b + $c % $d")
    assert lines.index("divl b,r0") < lines.index("modl d,r2")


def test_a_simple_assignment_is_one_instruction():
    assert code(sethi_ullman, "$a = $b; $c = $c + 1") == ["copyl b,a", "addl %1,c"]


def test_a_tail_call_is_a_discard_and_a_jump():
    looping = parsed(Flat, "@1 = 1; tail_call p()", within="proc p():\n{}\nprogram:\n    return")
    assembly = sethi_ullman(looping)
    assert [spell(each) for each in assembly.code[-2:]] == ["discardl %2", "jump p"]


@pytest.mark.parametrize("count", [0, 17])
def test_the_number_of_registers_must_fit_the_machine(count):
    with pytest.raises(TargetError, match="from 1 to 16"):
        with_registers(count)(parsed(Flat, "return"))


def test_labels_become_the_addresses_of_code_and_data():
    image = assemble(read_listing('version 1\nbyte "odd"\nx: long L\nstop\nL: pushl x\njump L'))
    assert image.program.data[1] == i.Longs((1,))
    assert [spell(each) for each in image.program.code] == ["stop", f"pushl {DATA + 4}", "jump 1"]
