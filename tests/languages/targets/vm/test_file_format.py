import pytest

from stagewise import SourceError
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.file_format import load, save
from stagewise.languages.targets.vm.listing import disassemble
from stagewise.passes.vm.assemble import assemble
from stagewise.passes.vm.stack_code import stack_code
from tests.languages.targets.vm.sample import SAMPLE

END = (i.Push(0), i.Return())


def reloaded(code, slots=1, cells=2):
    arrays = (i.Array("a", 4, cells),)
    return load(save(i.Bytecode(i.StackProgram((), arrays, (i.Routine("f", 0, slots, code),)))))


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ((i.Jump(1),), "in f, instruction 0 jumps outside"),
        ((i.Jump(-1),), "jumps outside"),
        ((i.Jump(2), *END), "into the middle of an expression"),
        ((i.Push(0), i.Jump(0)), "leaves values on the stack"),
        ((i.Not(), i.Return()), "pops more than the stack holds"),
        ((i.Load(1), i.Return()), "slot 1"),
        ((i.LoadGlobal("x"), i.Return()), "the global x"),
        ((i.Push(0), i.LoadElement("b"), i.Return()), "the array b"),
        ((i.Push(0), i.LoadWord("a"), i.Return()), "no array of bytes"),
        ((i.Push(0), i.Clear("a", 3), *END), "clears 3 cells"),
        ((i.TailCall("g", 0),), "calls g, which does not exist"),
        ((i.Push(0), i.TailCall("f", 1)), "wrong number of arguments"),
        ((i.Push(0), i.Drop()), "runs off its end"),
    ],
)
def test_loading_verifies_the_code(code, message):
    with pytest.raises(SourceError, match=message):
        reloaded(code)


@pytest.mark.parametrize("size", [{"slots": 1 << 30}, {"cells": 1 << 30}, {"cells": -1}])
def test_a_file_cannot_ask_for_any_amount_of_memory(size):
    with pytest.raises(SourceError, match=r"more than the machine's|negative"):
        reloaded(END, **size)


def test_the_listing_has_one_printable_line_for_each_instruction_of_every_kind():
    bytecode = assemble(stack_code(SAMPLE))
    text = disassemble(bytecode)
    shown = [line.split()[1] for line in text.splitlines() if line.startswith(" ")]
    assert shown == [i.FORMS[type(each)].mnemonic for each in bytecode.walk(i.Instruction)]
    assert set(shown) == {form.mnemonic for form in i.FORMS.values()}
    assert text.isascii()
