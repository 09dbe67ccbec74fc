"""`ldc` is a byte shorter than `ldc_w`, but reaches only the first 255 entries of the pool."""

from collections import Counter
from collections.abc import Set

from stagewise import rule, transform
from stagewise.languages.targets.jvm import instructions as j
from stagewise.passes.jvm._stages import JvmLinked

NEAR = 254  # the first entry is the name of the class


@transform(JvmLinked, JvmLinked, optional=True)
def shorten_constants(program: j.Class) -> j.Class:
    """ldc_w c  =>  ldc c, for the 254 constants that are used most"""
    uses = Counter([each.value for each in program.walk(j.Ldc)])
    return _shortened(program, {value for value, _ in uses.most_common(NEAR)})


@rule
def _shortened(constant: j.Ldc, near: Set[int | str]) -> j.Ldc:
    return constant.replace(wide=constant.value not in near)
