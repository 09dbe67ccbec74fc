import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stagewise import SchemaError
from stagewise.compiler import TargetError
from stagewise.languages import syntax as s
from stagewise.languages.console import Console
from stagewise.languages.flat import Flat
from stagewise.languages.outcome import Trapped
from stagewise.languages.targets.vm import StackCode
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.interpreter import Machine
from stagewise.passes.vm.assemble import assemble
from stagewise.passes.vm.stack_code import emit, stack_code
from tests.passes.texts import assert_rewrites, parsed
from tests.passes.vm.flat import NOISY, expressions, program, words


def test_an_expression_becomes_postfix_and_a_store_follows_its_operands():
    example = """
        global words[0..3]       =>  array words: 4 words
        program:                     routine "<main>": parameters 0, slots 2
            $words[@0] = @1 - 2          load 0
            return                       load 1
                                         push 2
                                         binary -
                                         store_element words
                                         push 0
                                         return
    """
    assert_rewrites(stack_code, example)


def test_a_label_becomes_the_address_of_the_next_instruction():
    labelled = parsed(Flat, "goto b; a: b: goto {3: a}[@0] else b; return")
    code = assemble(stack_code(labelled)).program.routines[-1].code
    assert code[:3] == (i.Jump(1), i.Load(0), i.JumpTable(((3, 1),), 1))


@given(expressions, st.lists(words, max_size=3))
def test_the_code_of_an_expression_leaves_the_stack_as_it_was_plus_its_value(e, before):
    source = program(s.PrintNumber(e), procedures=[NOISY])
    want, code = Flat.interpreter(source), []
    emit(e, code)
    console = Console(io.BytesIO())
    machine = Machine(stack_code(source), console)
    [frame] = machine.frames
    frame.stack += before
    try:
        for instruction in code:
            machine.execute(instruction, frame)
            while (callee := machine.frames[-1]) is not frame:
                callee.address += 1
                machine.execute(callee.routine.code[callee.address - 1], callee)
    except Trapped as trapped:
        assert trapped.kind == want.trap
    else:
        *after, value = frame.stack
        assert after == before
        assert console.kept() + str(value) == want.stdout


def test_the_stage_refuses_a_value_that_crosses_a_label():
    code = (i.Push(1), i.Label("here"), i.Return())
    with pytest.raises(SchemaError, match="empty at each jump"):
        StackCode.validate(i.StackProgram((), (), (i.Routine("main", 0, 0, code),)))


def test_arrays_too_large_for_the_machine_are_refused():
    with pytest.raises(TargetError, match="MB"):
        stack_code(Flat.parse(f"global huge[0..{1 << 30}]\nprogram:\n    return"))
