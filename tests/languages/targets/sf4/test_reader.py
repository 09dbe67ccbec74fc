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


def printed(text):
    return execute(assemble(read_listing(text))).stdout


def test_with_no_version_a_semicolon_separates_instructions():
    text = """again: pushB % ';'; call printchar; discardB %1;  // one more; stop
    subL %1,n; compL %0,n; jumpgt again; pushL n; call __printnumber; stop; n: long 3"""
    assert printed(text) == ";;;0"


@pytest.mark.parametrize("relation", ["eq", "ne", "lt", "le", "gt", "ge"])
def test_a_conditional_jump_has_a_long_name_too(relation):
    assert read_listing(f"a: jump{relation} a") == read_listing(f"a: j{relation} a")


def test_a_character_stands_for_its_code():
    quoted = r"""pushl %'\n'; pushb %'\''; long ',','\\'; byte '"','\0' """
    assert read_listing(quoted) == read_listing("pushl %10; pushb %39; long 44,92; byte 34,0")


def test_a_program_may_define_the_other_name_of_printnumb():
    assert printed("pushl %4; call __printnumber; stop; __printnumber: return") == ""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "comment",
    ["; stop here", "; jump back", "; line 3", "; byte 0", "; note:", "// stop", "\n; stop"],
)
def test_after_a_version_a_semicolon_starts_a_comment(comment):
    text = f"; stop\nversion 1\npushl %4 {comment}\ncall printnumb\nstop ; stop\nlong 0 ; long"
    assert printed(text) == "4"


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("version 1\npushl %1; pushl %2", "2:11"),
        ("version 1\npushl %1; puhsl %2; stop", "2:21"),
        ("version 1\ncompl r0,r1; jeq a; a:", "2:14"),
        ("version 1\na: jump a; b: stop", "2:12"),
        ("version 1\nlong 1; long 2", "2:9"),
        ("version 1; stop", "1:12"),
    ],
)
def test_a_comment_that_reads_as_code_stays_a_comment_with_a_warning(text, place):
    with pytest.warns(UserWarning, match=f"^{place}: this does not run"):
        assert read_listing(text) == read_listing(text.partition(";")[0])


@pytest.mark.parametrize(("text", "place"), [("stop ; the end", (1, 8)), ("; stop\nstop", (1, 1))])
def test_with_no_version_a_comment_after_a_semicolon_is_refused(text, place):
    with pytest.raises(SourceError, match="'//' starts a comment") as caught:
        read_listing(text)
    assert (caught.value.line, caught.value.column) == place


@pytest.mark.parametrize("text", ["", "; nothing", "version 2"])
def test_an_empty_text_or_an_unknown_version_is_refused(text):
    with pytest.raises(SourceError, match="version"):
        read_listing(text)
