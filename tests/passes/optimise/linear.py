"""The program in which the examples of Linear code are the body of `p(a, b)`."""

from stagewise.languages.linear import Linear
from tests.passes.texts import parsed

_DECLARATIONS = "global g\nglobal v[0..9]\nproc p(a, b):\n"
IN_P = _DECLARATIONS + "{}\nprogram:\n    return"


def program(body, main="return"):
    in_main = parsed(Linear, main, _DECLARATIONS + "    return\nprogram:\n{}")
    return parsed(Linear, body, IN_P).replace(main=in_main.main)
