"""One instruction for the step of a counter."""

from stagewise import rewrite
from stagewise.languages.targets.jvm import JvmCode
from stagewise.languages.targets.jvm import instructions as j


@rewrite(JvmCode, JvmCode, optional=True)
def use_increments(method: j.Method) -> j.Method:
    """iload n; push k; iadd; istore n  =>  iinc n k"""
    code: list[j.Instruction] = []
    for instruction in method.code:
        if type(instruction) is j.Local and instruction.op == "istore":
            match code[-3:]:
                case [j.Local("iload", index), j.Push(k), j.Op("iadd" | "isub" as op)]:
                    by = k if op == "iadd" else -k
                    if index == instruction.index and by < 0x8000:
                        code[-3:] = [j.Iinc(index, by, span=instruction.span)]
                        continue
        code.append(instruction)
    return method.replace(code=tuple(code))
