from stagewise import transform
from stagewise.binding import rename_apart

from .stages import Conditionals, Unique
from .syntax import Module


@transform(Conditionals, Unique)
def uniquify(module: Module) -> Module:
    """let x = a in x + 1  =>  let x.1 = a in x.1 + 1"""
    return rename_apart(module)
