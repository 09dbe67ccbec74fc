"""How Structured and Addressed are written: as Flat, with blocks, loops and one memory."""

from stagewise.languages.notation import NOTATION as FLAT
from stagewise.languages.targets.wasm.addressed import Image, Load, PrintMemory, Put, Segment, Zero
from stagewise.languages.targets.wasm.structured import BlockTo, LoopFrom

NOTATION = FLAT.extend(
    {
        BlockTo:     "block to {label}:\n    {body}",
        LoopFrom:    "loop from {label}:\n    {body}",
        Load:        "memory{width}[{address}, {offset}]",
        Put:         "memory{width}[{address}, {offset}] = {value}",
        Zero:        "clear memory[{address}], {size}",
        PrintMemory: "print memory[{address}], {size}",
        Segment:     "memory[{address}] = {data}",
        Image:       "memory of {size}\n{segments}\n\n{program}",
    }
)  # fmt: skip
