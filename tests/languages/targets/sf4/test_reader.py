import pytest

from stagewise import SourceError
from stagewise.compiler import execute
from stagewise.languages.targets.sf4.listing import listing
from stagewise.languages.targets.sf4.reader import read_listing
from stagewise.passes.sf4.assemble import assemble
from stagewise.passes.sf4.sethi_ullman import sethi_ullman
from stagewise.passes.sf4.stack_expressions import stack_expressions
from tests.languages.targets.vm.sample import EXPECTED, INPUT, SAMPLE, told


@pytest.mark.parametrize("lower", [stack_expressions, sethi_ullman], ids=lambda each: each.name)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_listing_reads_back_whatever_its_names_and_strings(lower, newline):
    assembly = lower(SAMPLE)
    read = read_listing(listing(assembly).replace("\n", newline))
    assert read == assembly
    assert told(execute(assemble(read), INPUT)) == EXPECTED


@pytest.mark.parametrize(
    ("line", "column", "message"),
    [
        ("  pusl r0", 3, "did you mean 'pushl'"),
        ("again: jump agian", 8, "no label agian; did you mean 'again'"),
        ("a: a: stop", 4, "already defined"),
        ("popl %1", 1, "needs a destination"),
        ("addl r0", 1, "takes a source and a destination"),
        ("discardl %-1", 1, "needs a count"),
        ("pushl r32", 1, "r0 to r31"),
        ("pushl (r0", 10, r"expected '\)'"),
        ("pushl %2147483648", 1, "does not fit a long"),
        ("pushl %" + "9" * 5000, 8, "does not fit a long"),
        ("pushl %\u22121", 8, "MINUS SIGN"),
        ("jump printnumb", 1, "can only be called"),
        ("byte 256", 6, "does not fit a byte"),
        ('byte "open', 6, "a number or a string"),
        ("space 2000000000", 1, "MB"),
        ("space -1", 1, "negative"),
        ("pushl r0 r1", 10, "the end of the line"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_has_its_line_and_column(line, column, message):
    with pytest.raises(SourceError, match=message) as caught:
        read_listing(f"version 1\n  line 40 ; of the source\n{line}\n")
    assert (caught.value.line, caught.value.column) == (3, column)


@pytest.mark.parametrize("text", ["", "stop", "version 2"])
def test_the_text_must_start_with_a_known_version(text):
    with pytest.raises(SourceError, match="version"):
        read_listing(text)
