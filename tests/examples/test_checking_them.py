from examples import blame, grading, python_to_x86
from stagewise.testing import grade


def test_a_wrong_pass_of_the_python_compiler_is_blamed_on_one_statement():
    program, _, verdict = blame.in_the_python_compiler().partition("\n\n")
    assert verdict.startswith("wrong: order-operands changed the meaning")
    assert len(program.splitlines()) == 1


def test_a_wrong_pass_of_the_typed_compiler_is_blamed_on_a_smaller_function():
    program, _, verdict = blame.in_the_typed_compiler().partition("\n\n")
    assert verdict.startswith("wrong: multiply-by-reciprocal changed the meaning")
    assert "if " not in program


def test_a_student_loses_marks_only_for_the_passes_that_are_wrong():
    submitted = grading.shrink, grading.assign_homes, grading.patch_instructions
    marks = grade(python_to_x86.pipeline, submitted, None, 5, 0)
    assert {name: mark.verdict.blamed for name, mark in marks.items()} == {
        "shrink": "shrink",
        "assign-homes": None,
        "patch-instructions": "patch-instructions",
    }
