import io

import pytest

from stagewise.languages.console import BUFFER, Console, runner
from stagewise.languages.outcome import DIVISION, NOT_A_NUMBER, Outcome, Trapped


def test_numbers_are_read_across_any_white_space_and_wrap():
    console = Console(io.BytesIO(b" 12\r\n-3\t+4-2147483648 4294967301x"))
    assert [console.read_number() for _ in range(5)] == [12, -3, 4, -2147483648, 5]
    assert [console.read_byte() for _ in range(3)] == [ord("x"), -1, -1]


def test_a_number_may_straddle_two_reads():
    assert Console(io.BytesIO(b" " * (BUFFER - 2) + b"1234")).read_number() == 1234


@pytest.mark.parametrize("data", [b"", b" \n", b"x", b"-", b"- 1", b"+-1"])
def test_input_with_no_digit_traps_at_the_line_that_reads(data):
    with pytest.raises(Trapped) as caught:
        Console(io.BytesIO(data)).read_number(7)
    assert (caught.value.kind, caught.value.line) == (NOT_A_NUMBER, 7)


def test_a_prompt_is_passed_on_before_input_is_awaited():
    stdout = io.BytesIO()
    console = Console(io.BytesIO(b"1"), stdout)
    console.write(b"? ")
    console.read_number()
    assert stdout.getvalue() == b"? "


def test_output_that_is_passed_on_is_not_kept():
    stdout = io.BytesIO()
    console = Console(io.BytesIO(), stdout)
    console.write(b"a" * BUFFER)
    assert (len(stdout.getvalue()), console.kept()) == (BUFFER, "")


def test_a_runner_keeps_the_bytes_that_were_written_before_a_trap():
    @runner
    def run(tree, console, meter):
        console.write(b"\xff")
        raise Trapped(DIVISION, 3)

    outcome = run(None)
    assert (outcome, outcome.line) == (Outcome("\udcff", 70, DIVISION), 3)


def test_an_exit_code_is_the_low_byte_of_the_result():
    assert runner(lambda tree, console, meter: -1)(None).exit_code == 255
