"""Constant folding, and the identities of arithmetic."""

from stagewise import ruleset
from stagewise.languages.core import Core
from stagewise.languages.linear import Linear
from stagewise.languages.operators import MIRRORED, NEGATED, UNITS

Trees = Core | Linear

RULES = """
    # A division by zero stays, and so does a result that the target's words cannot hold.
    constants:      A op B           =>  A op B
    minus:          -A               =>  -A
    complement:     ~A               =>  ~A
    not:            !A               =>  !A
    check:          (Checked A low high trap)  =>  A  when low <= A && A <= high

    zero-minus:     0 - x            =>  -x
    swap:           A op x           =>  x swapped(op) A  when !is_constant(x)
    unit:           x op A           =>  x   when A == unit(op)
    times-zero:     x * 0            =>  0
    and-zero:       x & 0            =>  0
    or-ones:        x | -1           =>  -1
    remainder:      x % A            =>  0   when A == 1 || A == -1
    times-minus:    x * -1           =>  -x
    divide-minus:   x / -1           =>  -x
    minus-minus:    -(-x)            =>  x
    flip-flip:      ~(~x)            =>  x

    # A relation and a negation give 0 or 1.
    not-relation:   !(x op y)        =>  x negated(op) y
    not-not:        !(!x)            =>  x != 0
    relation-is-0:  (x op y) == 0    =>  x negated(op) y
    relation-not-1: (x op y) != 1    =>  x negated(op) y
    relation-not-0: (x op y) != 0    =>  x op y  when negated(op)
    relation-is-1:  (x op y) == 1    =>  x op y  when negated(op)
    not-is-0:       !x == 0          =>  x != 0
    not-not-1:      !x != 1          =>  x != 0
    not-not-0:      !x != 0          =>  !x
    not-is-1:       !x == 1          =>  !x
"""

fold = ruleset(
    Trees, Trees, RULES, name="fold", optional=True, again=True,
    functions={"swapped": MIRRORED.get, "negated": NEGATED.get, "unit": UNITS.get},
)  # fmt: skip
