"""A wrong optimisation in each example compiler is found, named and shrunk.

Run it: `python -m examples.blame`.
"""

from pathlib import Path

from examples import python_to_x86, typed_expressions
from examples.python_to_x86 import stages as x86_stages
from examples.python_to_x86 import syntax as x86
from examples.typed_expressions import stages as typed_stages
from examples.typed_expressions import syntax as typed
from stagewise import rewrite

HERE = Path(__file__).parent


@rewrite(x86_stages.Monadic, x86_stages.Monadic)
def order_operands(e: x86.Binary) -> x86.Expr:
    """b + a  =>  a + b, which is wrong for subtraction"""
    return e.replace(left=e.right, right=e.left) if repr(e.right) < repr(e.left) else e


@rewrite(typed_stages.Tuples, typed_stages.Tuples)
def multiply_by_reciprocal(e: typed.Binary) -> typed.Expr:
    """x / k  =>  x * (1 / k), which rounds twice"""
    match e:
        case typed.Binary("/", _, typed.Const(k) as divisor) if k:
            return e.replace(operator="*", right=divisor.replace(value=1 / k))
    return e


def in_the_python_compiler() -> str:
    passes = python_to_x86.pipeline.insert_after("remove-complex-operands", order_operands)
    program = python_to_x86.read((HERE / "python_to_x86/gcd.txt").read_text())
    smallest, verdict = python_to_x86.compiler.shrink(program, passes, stdin="84 36")
    return f"{passes[0].source.show(smallest)}\n\n{verdict}"


def in_the_typed_compiler() -> str:
    passes = typed_expressions.pipeline >> multiply_by_reciprocal
    text = "fun (x: float) => let p = {sum = x + 2, n = 10} in if x < 0 then 0.0 else p.sum / 10"
    program = typed_expressions.read(text)
    smallest, verdict = typed_expressions.compiler.shrink(program, passes, stdin="1.0")
    return f"{passes[0].source.show(smallest)}\n\n{verdict}"


if __name__ == "__main__":
    print(in_the_python_compiler(), in_the_typed_compiler(), sep="\n\n")
