"""What `size` counts on each target. Line tables and file headers are left out where possible."""

from stagewise.languages.targets import Artifact
from stagewise.languages.targets.csc488 import instructions as csc488
from stagewise.languages.targets.jvm.instructions import ClassFile
from stagewise.languages.targets.sf4 import instructions as sf4
from stagewise.languages.targets.vm import instructions as vm
from stagewise.languages.targets.wasm.artifact import Binary, code_section


def size_of(artifact: Artifact) -> int:
    match artifact:
        case vm.Bytecode():
            return sum(len(routine.code) for routine in artifact.walk(vm.Routine))
        case sf4.Image():
            return sum(1 for _ in artifact.walk(sf4.Instruction))
        case csc488.Image(words):
            return len(words)
        case Binary(module):
            return len(code_section(module))
        case ClassFile(data):
            return len(data)
    return sum(1 for _ in artifact.walk())
