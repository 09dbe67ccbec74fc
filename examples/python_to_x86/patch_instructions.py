from stagewise import rewrite

from .stages import X86, Homes, is_encodable
from .syntax import Op, Register

SCRATCH = Register("r11")


@rewrite(Homes, X86)
def patch_instructions(op: Op) -> list[Op]:
    """movq -8(%rbp), -16(%rbp)  =>  movq -8(%rbp), %r11; movq %r11, -16(%rbp)

    The same goes for a constant that is wider than 32 bits.
    """
    return (
        [op] if is_encodable(op) else [Op("movq", op.source, SCRATCH), op.replace(source=SCRATCH)]
    )
