import struct
from pathlib import Path

import pytest

from stagewise import SourceError
from stagewise.compiler import execute, pipeline, read
from stagewise.languages.targets.csc488.file_format import ENVELOPE, load, save
from stagewise.languages.targets.csc488.listing import listing
from stagewise.languages.targets.csc488.reader import read_listing
from stagewise.passes.csc488.assemble import assemble

HERE = Path(__file__).parent
IMAGE = (HERE / "version1.488i").read_bytes()
PROGRAM = """#include <stdio.h>
int a[3];
int main(void) { for (int i = 0; i < 3; i++) printf("\\"#%d\\"\\t", a[i] % 2); return 3; }
"""


def until(name):
    return pipeline("csc488", 0).until(name)(read(PROGRAM, "c"))


@pytest.mark.parametrize("name", ["select-templates", "expand-macros"])
def test_a_listing_reads_back_with_or_without_macros(name):
    assert read_listing(listing(until(name))) == until(name)


def test_an_image_keeps_its_lines_and_status_through_both_formats():
    image = until("assemble")
    assert assemble(read_listing(listing(until("expand-macros")))) == load(save(image)) == image


def test_the_files_of_version_1_still_open():
    text = (HERE / "version1.488s").read_text()
    for image in (load(IMAGE), assemble(read_listing(text))):
        assert execute(image, "2").stdout == "twice 2 is 4\n"
        outcome = execute(image, "3")
        assert (outcome.trap, outcome.line) == ("subscript out of range", 4)


def test_the_spellings_of_the_notes_read_as_the_plain_ones():
    text = """% NOT much to see
    top: % a label
    PUSH false %no
    PUSH True% 100%
    PUSH MACHINE_TRUE
    %NOT % NOT
    %BFALSE top %!(again)
    PUSH "50% #1"
    """
    plain = '.version 1\ntop: PUSH 0\nPUSH 1\nPUSH 1\n%NOT\n%BFALSE top\nPUSH "50% #1"'
    assert read_listing(text) == read_listing(plain)


def test_a_label_hides_the_truth_of_the_same_name():
    image = assemble(read_listing(".version 1\nPUSH true\nPRINTI\ntrue: HALT"))
    assert execute(image).stdout == "3"


def test_every_cut_and_every_changed_byte_of_an_image_is_noticed():
    for n, byte in enumerate(IMAGE):
        for damaged in (IMAGE[:n], IMAGE[:n] + bytes([byte ^ 16]) + IMAGE[n + 1 :]):
            with pytest.raises(SourceError):
                load(damaged)


@pytest.mark.parametrize(
    "body",
    [
        b"\1",
        struct.pack("<HH", 1, 0),
        struct.pack("<HH", 0, 2),
        struct.pack("<HHhi", 1, 0, 0, -1),
        struct.pack("<HH", 16_384, 0) + bytes(6 * 16_384),
    ],
    ids=["no head", "no words", "flag", "line", "too large"],
)
def test_a_right_checksum_does_not_excuse_a_wrong_body(body):
    with pytest.raises(SourceError, match="damaged"):
        load(ENVELOPE.seal(body))


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("", (1, 1), "expected '.version 1'"),
        ("# new\n.version 2\nNOVEL", (2, 1), "version 2"),
        (".version 1\n PUHS 1", (2, 2), "did you mean 'PUSH'"),
        (".version 1\nADDR 1", (2, 7), "expected a number, but found the end"),
        (".version 1\nBR top", (2, 4), "expected the end of the line"),
        (".version 1\nPUSH \u22121", (2, 6), "MINUS SIGN"),
        (".version 1\n.line 9\nPUSH 32768", (3, 1), "16 bits"),
        (".version 1\ntop: PUSH tops", (2, 6), "did you mean 'top'"),
        (".version 1\na:\n a:", (3, 2), "defined twice"),
        ('.version 1\nPUSH "é"', (2, 1), "above 127"),
        ('.version 1\n%FAULT "overflw"', (2, 1), "did you mean 'overflow'"),
        ("HALT\n.version 1", (2, 1), "only come first"),
        ("a: DUP %JMP a", (1, 8), "expected the end of the line"),
        ("a: % JMP a # back", (1, 4), "write '%JMP' if this is the macro"),
        ("a: %JPM a", (1, 4), "did you mean '%JMP'"),
        ("%hello", (1, 1), "needs a space"),
        (".version 1\n.stack -1", (2, 1), "from 0"),
        (".version 1\n.stack 16384", (1, 1), "memory holds"),
    ],
)
def test_a_mistake_in_a_listing_has_its_place_and_cause(text, place, message):
    with pytest.raises(SourceError, match=message) as error:
        read_listing(text)
    assert (error.value.line, error.value.column) == place
