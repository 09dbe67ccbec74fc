"""Bril's count of instructions on Wasm."""

from pathlib import Path

import pytest
from hypothesis import given, settings

from stagewise import SchemaError
from stagewise.compiler import execute, pipeline, read, with_instruction_counter
from stagewise.testing import programs

ROOT = Path(__file__).parents[3]
SPIN = read((ROOT / "benchmarks/counted/spin.bril").read_text(), "bril")

TRAPPING = """
@main(n: int) { one: int = const 1; nop; q: int = call @invert n; print q; nop; }
@invert(n: int): int { one: int = const 1; q: int = div one n; q: int = add q q; ret q; }
"""


def both(program, level, args):
    on_wasm = with_instruction_counter(pipeline("wasm", level, language="bril"))
    runs = [execute(each(program), args=args) for each in (on_wasm, pipeline("bril", level))]
    return [(each, each.counts["instructions"]) for each in runs]


@pytest.mark.parametrize("level", [0, 3])
@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/bril/*.bril")), ids=lambda x: x.stem)
def test_the_count_is_that_of_the_bril_machine(path, level):
    program = read(path.read_text(), "bril")
    ours, theirs = both(program, level, program.args)
    assert ours == theirs


@settings(max_examples=10)
@given(programs("bril"))
def test_the_counts_of_generated_programs_agree(program):
    ours, theirs = both(program, 0, program.args)
    assert ours == theirs


def test_a_division_by_zero_is_counted_and_nothing_after_it_is():
    ours, theirs = both(read(TRAPPING, "bril"), 0, ["0"])
    assert ours == theirs and (ours[0].trap, ours[1]) == ("division by zero", 5)


def test_the_count_goes_past_32_bits():
    module = with_instruction_counter(pipeline("wasm", 0, language="bril"))(SPIN)
    assert execute(module, args=["900000000"]).counts["instructions"] == 5 * 900_000_000 + 6


def test_a_limit_on_steps_leaves_the_count_as_it_is():
    module = with_instruction_counter(pipeline("wasm", 0, language="bril"))(SPIN)
    assert execute(module, args=["10"], steps=100_000).counts["instructions"] == 56


def test_a_plain_module_has_no_counter():
    module = pipeline("wasm", 0, language="bril")(SPIN)
    assert b"stagewise.total" not in module.code and not execute(module, args=["3"]).counts


def test_passes_that_do_not_take_bril_to_wasm_are_refused():
    with pytest.raises(SchemaError, match="from Bril to a module"):
        with_instruction_counter(pipeline("wasm"))
