from stagewise.compiler import execute
from stagewise.languages import syntax as s
from stagewise.passes.vm.assemble import assemble
from stagewise.passes.vm.stack_code import stack_code
from stagewise.vm.stack.trace import traced
from tests.passes.building import plus
from tests.passes.vm.flat import A, program, seen


def test_the_trace_shows_each_instruction_with_the_stack_and_slots_before_it():
    bytecode = assemble(stack_code(program(s.Assign(A, plus(A, 4)), s.Return(A))))
    lines = []
    assert seen(traced(lines.append)(bytecode)) == seen(execute(bytecode))
    assert [" ".join(line.split()[1:]) for line in lines] == [
        "0 load 0 stack [] slots [0]",
        "1 push 4 stack [0] slots [0]",
        "2 binary + stack [0 4] slots [0]",
        "3 store 0 stack [4] slots [0]",
        "4 load 0 stack [] slots [4]",
        "5 return stack [4] slots [4]",
    ]
