import pytest
from hypothesis import given
from hypothesis import strategies as st

from stagewise.compiler import execute
from stagewise.languages.targets.sf4 import SF4
from stagewise.languages.targets.sf4.instructions import ARITHMETIC, CONDITIONS
from stagewise.languages.targets.sf4.reader import read_listing
from stagewise.passes.sf4.assemble import assemble
from tests.passes.vm.flat import seen


def run(*lines):
    assembly = read_listing("\n".join(["version 1", *lines]))
    outcome = execute(assemble(assembly))
    assert seen(outcome) == seen(SF4.interpreter(assembly))
    return outcome


def test_it_counts_instructions_jumps_and_accesses_to_memory():
    outcome = run("pushl x", "addl (sp)+,x", "compl %6,x", "jne 0", "stop", "x: long 3")
    assert outcome.counts == {"instructions": 5, "jumps": 1, "memory": 2 + 3 + 1}


def test_mull_puts_the_high_half_in_the_next_register():
    assert run("copyl %65536,r4", "mull %327680,r4", "copyl r5,r0", "stop").exit_code == 5


def test_comp_compares_its_second_operand_with_its_first():
    assert run("compl %2,%1", "jlt less", "stop", "less: copyl %1,r0", "stop").exit_code == 1


def test_a_byte_takes_one_byte_of_the_stack():
    assert run("pushB %66", "pushB %65", "discardb %1", "call printchar", "stop").stdout == "B"


@pytest.mark.parametrize("line", ["pushl -4", "popl r0", "jump 99", "copyl %1,r0"])
def test_an_address_outside_the_memory_or_the_code_traps(line):
    assert run(line).trap == "address out of range"


PLACES = ["r0", "r1", "r31", "x", "(r2)", "(r2)1", "(r2)4", "(sp)", "(sp)4", "(sp)2", "(sp)+"]
places = st.sampled_from(PLACES)
sources = st.sampled_from([*PLACES, "%0", "%-3", "%77777", "%x"])
sizes = st.sampled_from("lllb")
instructions = st.one_of(
    st.builds("{}{} {},{}".format, st.sampled_from([*ARITHMETIC]), sizes, sources, places),
    st.builds("{}{} {},{}".format, st.sampled_from(["copy", "comp"]), sizes, sources, places),
    st.builds("push{} {}".format, sizes, sources),
    st.builds("pop{} {}".format, sizes, places),
    st.builds("{} next".format, st.sampled_from(["jhi", *CONDITIONS])),
)


@given(st.lists(instructions, min_size=1, max_size=6))
def test_traces_do_what_the_plain_machine_does(body):
    show = [f"pushl {place}\ncall printnumb" for place in ("r0", "r1", "x", "(r2)4", "(sp)16")]
    run(
        "x: long 5,-6,7", "copyl %x,r2", *["pushl %-9"] * 300,
        "top: addl %3,r0", *body,
        "next: addl %1,r9", "compl %24,r9", "jlt top", *show, "stop",
    )  # fmt: skip
