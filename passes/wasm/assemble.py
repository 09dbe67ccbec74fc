"""Instructions to bytes."""

from stagewise import transform
from stagewise.languages.targets.wasm.artifact import Binary
from stagewise.languages.targets.wasm.encoding import encode
from stagewise.languages.targets.wasm.instructions import Module
from stagewise.languages.targets.wasm.stages import Linked, Wasm


@transform(Linked, Wasm)
def assemble(module: Module) -> Binary:
    """block $a  loop $b  br $a  end  end   =>   02 40  03 40  0c 01  0b  0b

    Functions and globals become indices, and labels become depths.
    """
    return encode(module)
