"""A class file has no labels."""

from collections.abc import Mapping

from stagewise import rule, transform
from stagewise.languages.targets.jvm import JvmResolved
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import addresses
from stagewise.passes.jvm._stages import JvmLinked


@transform(JvmLinked, JvmResolved)
def resolve_labels(program: j.Class) -> j.Class:
    """goto L; iconst_0; L: return  =>  goto 4; iconst_0; return"""
    return program.replace(methods=tuple([_method(each) for each in program.methods]))


def _method(method: j.Method) -> j.Method:
    placed = zip(method.code, addresses(method.code), strict=False)
    return _resolved(method, {each.name: at for each, at in placed if type(each) is j.Mark})


@rule
def _resolved(instruction: j.Mark | j.Jump | j.Select, at: Mapping[j.Destination, int]) -> j.Code:
    match instruction:
        case j.Mark():
            return ()
        case j.Jump(op, target):
            return (j.Jump(op, at[target]),)
        case j.Select(op, keys, targets, default):
            return (j.Select(op, keys, tuple([at[target] for target in targets]), at[default]),)
