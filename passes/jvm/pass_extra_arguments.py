"""A method takes at most 255 parameters."""

from stagewise import rule, transform
from stagewise.languages.targets.jvm import JvmCode
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.opcodes import arity
from stagewise.passes.jvm._stages import MOST_PARAMETERS, FewParameters

DESCRIPTOR = f"({'I' * MOST_PARAMETERS})I"


@transform(JvmCode, FewParameters)
def pass_extra_arguments(program: j.Class) -> j.Class:
    """invokestatic f(256 ints)  =>  putstatic argument255; invokestatic f(255 ints)

    The callee copies the field to its local at once, before any other call can change it.
    """
    most = max([arity(method.descriptor) for method in program.methods], default=0)
    if most <= MOST_PARAMETERS:
        return program
    fields = [j.Field(f"argument{index}", "I") for index in range(MOST_PARAMETERS, most)]
    return j.Class((*program.fields, *fields), _shortened(program.methods))


@rule
def _shortened(node: j.Method | j.Member) -> j.Method | j.Code:
    extra = range(MOST_PARAMETERS, arity(node.descriptor) if node.descriptor.startswith("(") else 0)
    if isinstance(node, j.Member):
        stores = [j.Member("putstatic", f"argument{index}", "I") for index in reversed(extra)]
        return (*stores, node.replace(descriptor=DESCRIPTOR) if extra else node)
    copies: list[j.Instruction] = []
    for index in extra:
        copies += [j.Member("getstatic", f"argument{index}", "I"), j.Local("istore", index)]
    descriptor = DESCRIPTOR if extra else node.descriptor
    return node.replace(descriptor=descriptor, code=(*copies, *_shortened(node.code)))
