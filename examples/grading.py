"""A teacher marks each of a student's passes alone, in place of the reference one.

One wrong pass then costs no marks for the others. Run it: `python -m examples.grading`.
"""

from examples.python_to_x86 import pipeline
from examples.python_to_x86.stages import X86, Conditionals, Homes, Instructions, Python
from examples.python_to_x86.syntax import And, Code, Const, Expr, IfExp, Not, Op, Or, Stack, Var
from stagewise import rewrite, rule, transform
from stagewise.testing import grade

# What the student handed in.


@rewrite(Python, Conditionals)
def shrink(e: Not | And | Or) -> Expr:
    match e:
        case Not(p):
            return IfExp(p, Const(0), Const(1))
        case And(p, q):
            return IfExp(p, q, Const(0))
        case Or(p, q):
            return IfExp(q, Const(1), p)


@transform(Instructions, Homes)
def assign_homes(code: Code) -> Code:
    names = sorted({each.name for each in code.walk(Var)})
    return home(code, names)


@rule
def home(e: Var, names: list[str]) -> Stack:
    return Stack(-8 - 8 * names.index(e.name))


@rewrite(Homes, X86)
def patch_instructions(op: Op) -> Op:
    return op


# What the teacher runs. The programs are generated from the first stage, and read 5 and then 0.

if __name__ == "__main__":
    marks = grade(pipeline, [shrink, assign_homes, patch_instructions], None, 5, 0)
    for name, mark in marks.items():
        print(f"=== {name}\n{mark}\n")
    print(f"{sum(mark.verdict.ok for mark in marks.values())} of {len(marks)} passes are right")
