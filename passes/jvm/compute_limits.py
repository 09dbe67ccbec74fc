"""A method must say how large its frame is."""

from stagewise import rewrite
from stagewise.languages.targets.jvm import JvmLimited
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import local_count
from stagewise.passes.jvm._stack import heights
from stagewise.passes.jvm._stages import NearJumps


@rewrite(NearJumps, JvmLimited)
def compute_limits(method: j.Method) -> j.Method:
    """code  =>  .limit stack (its greatest height); .limit locals (its last local + 1); code"""
    return method.replace(max_stack=max(heights(method.code)), max_locals=local_count(method))
