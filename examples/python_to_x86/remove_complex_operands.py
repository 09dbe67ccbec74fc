from stagewise import fresh, rewrite

from .stages import Atom, Monadic, Unique
from .syntax import Binary, Compare, Expr, Let, Var


@rewrite(Unique, Monadic)
def remove_complex_operands(e: Binary | Compare) -> Expr:
    """(a * b) + c  =>  let t = a * b in t + c

    A variable on the left can wait, since no expression assigns to one that it did not bind.
    """
    fields = {"left": e.left, "right": e.right}
    names = {field: fresh() for field, operand in fields.items() if not isinstance(operand, Atom)}
    result: Expr = e.replace(**{field: Var(name) for field, name in names.items()})
    for field, name in reversed(names.items()):
        result = Let(name, fields[field], result)
    return result
