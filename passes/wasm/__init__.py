"""Flat to a WebAssembly module."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.wasm.assemble import assemble
from stagewise.passes.wasm.fold_offsets import fold_offsets
from stagewise.passes.wasm.lay_out_memory import lay_out_memory
from stagewise.passes.wasm.link_runtime import link_runtime
from stagewise.passes.wasm.make_reducible import make_reducible
from stagewise.passes.wasm.rebuild_structure import rebuild_structure
from stagewise.passes.wasm.select_instructions import select_instructions
from stagewise.passes.wasm.spill_slots import spill_slots
from stagewise.passes.wasm.split_procedures import split_procedures


def passes(config: Config) -> list[Pass]:
    return [
        spill_slots,
        split_procedures,
        make_reducible,
        rebuild_structure,
        lay_out_memory,
        *[fold_offsets] * (config.level >= 2),
        select_instructions,
        link_runtime,
        assemble,
    ]
