"""Linear to the words of the CSC488 machine."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.csc488.assemble import assemble
from stagewise.passes.csc488.call_bit_routines import call_bit_routines
from stagewise.passes.csc488.expand_macros import expand_macros
from stagewise.passes.csc488.fold_displacements import fold_displacements
from stagewise.passes.csc488.lay_out_frames import lay_out_frames
from stagewise.passes.csc488.mask_bytes import mask_bytes
from stagewise.passes.csc488.refuse_misfits import refuse_misfits
from stagewise.passes.csc488.select_templates import select_templates


def passes(config: Config) -> list[Pass]:
    return [
        mask_bytes,
        refuse_misfits,
        call_bit_routines,
        lay_out_frames,
        *([fold_displacements] if config.level >= 2 else []),
        select_templates,
        expand_macros,
        assemble,
    ]
