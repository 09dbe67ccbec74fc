"""The verifier refuses a method that might read a local before setting it."""

from stagewise import rewrite
from stagewise.graphs.live import members
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import arity
from stagewise.passes.jvm._liveness import live_locals
from stagewise.passes.jvm._stages import FewParameters, LocalsSet


@rewrite(FewParameters, LocalsSet)
def zero_locals(method: j.Method) -> j.Method:
    """code  =>  push 0; istore n; code, for each n that is live on entry and is no parameter"""
    zeroing: list[j.Instruction] = []
    for index in members(live_locals(method)[0]):
        if index >= arity(method.descriptor):
            zeroing += [j.Push(0), j.Local("istore", index)]
    return method.replace(code=(*zeroing, *method.code))
