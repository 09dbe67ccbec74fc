import io
import random

import pytest

from stagewise import LimitError, Meter
from stagewise.compiler import compile, execute, read
from stagewise.languages.console import Console
from stagewise.languages.outcome import Trapped
from stagewise.languages.targets.csc488.instructions import MNEMONICS, OPERANDS, Image
from stagewise.languages.targets.csc488.machine import Machine
from stagewise.passes.csc488.assemble import assemble
from stagewise.vm.csc488.traces import CSC488Tracer
from tests.targets import FORMATS


def image(code):
    return assemble(FORMATS["csc488"]["assembly"].read(".version 1\n" + code.replace(";", "\n")))


def test_each_instruction_has_its_real_number():
    code = """HALT; ADDR 1 2; LOAD; STORE; PUSH 9; PUSHMT; SETD 3; POP; POPN; DUP; DUPN; BR; BF; NEG
      ADD; SUB; MUL; DIV; EQ; LT; OR; SWAP; READC; PRINTC; READI; PRINTI; TRON; TROFF; ILIMIT 7"""
    assert image(code).words == (0, 1, 1, 2, 2, 3, 4, 9, 5, 6, 3, *range(7, 29), 7)


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        ("PUSH -7; PUSH 2; DIV", -3),
        ("PUSH 1; PUSH 5; SWAP; SUB; NEG", -4),
        ("PUSH 1; PUSH 2; LT; PUSH 0; OR", 1),
        ("PUSHMT", 3),
        ("ADDR 9 2", -32765),
        ("PUSH 8; PUSH 4; PUSH 0; DUPN", 8),
        ("PUSH 8; PUSH 4; PUSH 3; DUPN; PUSH 3; POPN", 8),
        ("PUSH 0; LOAD", 4),
        ("PUSH 16383; PUSH 6; STORE; PUSH 16383; LOAD", 6),
        ("PUSH -32768; DUP; EQ", 1),
        ("PUSH 5; PUSH 2; PUSH 0; BF", 5),
        ("READC", 0x43),
        ("ILIMIT 3; PUSH 1", 1),
        ("ILIMIT 1; ILIMIT 0; PUSH 1", 1),
    ],
)
def test_an_instruction_leaves_what_the_definition_says(code, printed):
    outcome = execute(image(f"{code}; PRINTI; HALT"), "é")
    assert (outcome.stdout, outcome.trap) == (str(printed), None)


@pytest.mark.parametrize(
    ("code", "trap"),
    [
        ("PUSH -32767; PUSH 1; SUB", "overflow"),
        ("PUSH 256; PUSH 128; MUL", "overflow"),
        ("READI", "overflow"),
        ("PUSH 1; PUSH 0; DIV", "division by zero"),
        ("PUSH 2; PUSH 0; OR", "operand is not a boolean"),
        ("PUSH 9000; LOAD", "undefined value"),
        ("PUSH 16384; LOAD", "address out of range"),
        ("PUSH -1; LOAD", "subscript out of range"),
        ("PUSH 0; PUSH 0; STORE", "address out of range"),
        ("PUSH -1; BR", "pc outside memory"),
        ("POP", "stack underflow"),
        ("PUSH 0; PUSH 16376; DUPN", "calls nested too deep"),
        ("PUSH 0; PUSH 30000; DUPN", "calls nested too deep"),
        ("PUSH -1; POPN", "negative count"),
        ("ADDR 16 0", "no such level"),
        ("PUSH 0; SETD 1", "display entry outside the stack"),
        ("L: READC; %JMP L", "end of input"),
        ("READC; READI; READI", "input is not a number"),
        (".word 29", "unknown instruction"),
        ("ILIMIT 500; L: %JMP L", "instruction limit reached"),
    ],
)
def test_the_machine_faults(code, trap):
    assert execute(image(f"{code}; HALT"), "32768").trap == trap


def test_the_word_below_the_stack_can_be_stored_to():
    outcome = execute(image("PUSH w; PUSH 3; STORE; PUSH w; LOAD; PRINTI; HALT; w: .word 0"))
    assert outcome.stdout == "3"


def test_tracing_shows_the_instructions_between_tron_and_troff(capsys):
    execute(image("TRON; PUSH 7; TROFF; HALT"))
    assert capsys.readouterr().err == "    1 PUSH 7 # msp = 5\n    3 TROFF # msp = 6\n"


COUNT_DOWN = "PUSH 1000; L: PUSH 1; SUB; DUP; %NOT; %BFALSE L; HALT"


def test_the_counts_are_exact():
    assert execute(image(COUNT_DOWN)).counts == {"instructions": 7002, "jumps": 1000}


def test_the_limit_on_steps_is_exact():
    assert execute(image(COUNT_DOWN), steps=7002).trap is None
    with pytest.raises(LimitError):
        execute(image(COUNT_DOWN), steps=7001)


def test_an_endless_loop_meets_the_limit_on_time():
    with pytest.raises(LimitError):
        execute(image("L: %JMP L"), seconds=0.01)


@pytest.mark.parametrize(
    ("text", "trap"),
    [
        ("{ var n : integer\n while true do n := n + 7 end }", "overflow"),
        ("{ var a[99], i : integer\n repeat i := i + 1 a[i] := i until false }", "subscript"),
        ("{\n func f(n : integer) : integer { result 1 + f(n) } put f(1) }", "calls nested"),
    ],
)
def test_hot_code_traps_as_the_plain_machine_does(text, trap):
    compiled = compile(read(text, "csc488"), "csc488", 1)
    outcome, plain = execute(compiled), machine(compiled)
    with pytest.raises(Trapped, match=trap) as trapped:
        while True:
            plain.step()
    assert (outcome.trap, outcome.line, outcome.counts) == (trapped.value.kind, 2, plain.counts)


def machine(compiled):
    return Machine(compiled, Console(io.BytesIO()), Meter())


def random_machine(seed):
    """Random code, over a stack of values that are mostly addresses on that stack."""
    rng, size = random.Random(seed), 60

    def number():
        edge = rng.choice([0, 0, 1, 1, 2, -1, 32767, -32767, -32768, rng.randrange(size)])
        return rng.choice([edge, size + rng.randint(-2, 12)])

    words = []
    while len(words) < size:
        mnemonic = rng.choice([*MNEMONICS[1:22], "PRINTC", "PRINTI", *["PUSH"] * 12, "LOAD"])
        operands = [rng.randint(-1, 3) for _ in range(OPERANDS[mnemonic])]
        words += [MNEMONICS.index(mnemonic), *([number()] if mnemonic == "PUSH" else operands)]
    made = machine(Image(tuple(words[:size]), (0,) * size))
    made.display[:3] = size + 2, size + 7, size + 9
    for _ in range(8):
        made.push(number())
    return made


def test_a_trace_leaves_the_machine_just_as_its_instructions_would():
    total = 0
    for seed in range(600):
        fast, plain = random_machine(seed), random_machine(seed)
        pc, instructions, jumps, _ = CSC488Tracer(fast).trace()()
        for _ in range(instructions):
            plain.step()
        assert (pc, fast.msp, jumps) == (plain.pc, plain.msp, plain.counts["jumps"]), seed
        assert (fast.memory, fast.display) == (plain.memory, plain.display), seed
        assert fast.console.kept() == plain.console.kept(), seed
        total += instructions
    assert total > 2000
