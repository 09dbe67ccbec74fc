import pytest

from stagewise.compiler import SourceError, check_references, read, show
from stagewise.languages import syntax as s


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (s.Printf(("%d",), ()), "more conversions than arguments"),
        (s.Formatted((b"x", s.Conversion("x")), ()), "more conversions than arguments"),
        (s.Formatted((s.Conversion("x", 4096),), (s.TRUE,)), "at most 4,095 characters"),
        (s.Scanf(("%d", " "), ()), "one place for each conversion"),
    ],
)
def test_a_format_that_no_reader_gives_is_refused(call, cause):
    with pytest.raises(SourceError, match=cause):
        check_references(s.Program((), (), s.main_program(s.Eval(call))))


@pytest.mark.parametrize("language", ["while", "toy", "csc488"])
def test_only_c_can_express_a_format(language):
    program = read('#include <stdio.h>\nint main(void) { printf("%4d, ", 1); }', "c")
    with pytest.raises(ValueError, match=r"cannot express|has no"):
        show(program, language)
