"""One program a language that uses all of it, with what it prints when it reads 6."""

from pathlib import Path

import pytest

from stagewise.compiler import SourceError, interpret, read

FOLDER = Path(__file__).with_name("programs")
STDIN = "6"
SAMPLES = {
    language: ((FOLDER / name).read_text("utf-8"), output)
    for language, name, output in [
        ("while", "digits.while", '1:3 2:3 6:2 "done"\n'),
        ("toy", "tour.toy", "3,770,77,one,four,8"),
        ("csc488", "parity.488", "even after 4\n3 -3"),
    ]
}


def printed(text, language, stdin=""):
    return interpret(read(text, language), stdin).stdout


def refusal(text, language):
    """The error as `LINE:COLUMN: message`."""
    with pytest.raises(SourceError) as caught:
        read(text, language)
    return str(caught.value)
