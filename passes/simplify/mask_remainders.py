"""Whether a number is a multiple of a power of two."""

from stagewise import ruleset
from stagewise.languages.core import Core

RULES = """
    # A remainder has the sign of `x`, so a mask can only tell whether it is 0.
    multiple:      x % A == 0     =>  (x & A - 1) == 0   when is_pow2(A)
    no-multiple:   x % A != 0     =>  (x & A - 1) != 0   when is_pow2(A)
    not:           !(x % A)       =>  !(x & A - 1)       when is_pow2(A)
"""

mask_remainders = ruleset(Core, Core, RULES, name="mask-remainders", optional=True)
