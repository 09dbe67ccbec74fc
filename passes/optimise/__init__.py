"""Level 2: the improvements that need an analysis of a whole procedure, or of the program."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.control.fall_through import fall_through
from stagewise.passes.control.remove_unreachable_code import remove_unreachable_code
from stagewise.passes.control.remove_unused_labels import remove_unused_labels
from stagewise.passes.control.thread_jumps import thread_jumps
from stagewise.passes.optimise.decide_branches import decide_branches
from stagewise.passes.optimise.hoist_invariants import hoist_invariants
from stagewise.passes.optimise.inline_procedures import inline_procedures
from stagewise.passes.optimise.promote_globals import promote_globals
from stagewise.passes.optimise.propagate_copies import propagate_copies
from stagewise.passes.optimise.remove_checks import remove_checks
from stagewise.passes.optimise.remove_dead_stores import remove_dead_stores
from stagewise.passes.optimise.remove_unused_procedures import remove_unused_procedures
from stagewise.passes.optimise.share_slots import share_slots
from stagewise.passes.optimise.unroll_loops import unroll_loops
from stagewise.passes.simplify.fold import fold


def early(config: Config) -> list[Pass]:
    """On Core, so that the simplifier sees what was inlined."""
    if config.level < 2:
        return []
    inline = inline_procedures
    if config.target == "csc488":  # its memory is small, so neither code nor stack may grow
        inline = inline.configure(anywhere=0, in_loops=0, into_recursive=False)
    if config.target == "jvm":  # HotSpot compiles a loop best in a method that is called often
        inline = inline.configure(loops=False)
    return [inline, remove_unused_procedures]


def late(config: Config) -> list[Pass]:
    """On Flat, or on Linear for a machine with a display."""
    if config.level < 2:
        return []
    return [
        promote_globals.configure(overlays=config.has_display),
        remove_checks,  # first, while a loop's entry still tests the slots that its trips use
        propagate_copies.configure(arithmetic=config.arithmetic),
        fold.configure(arithmetic=config.arithmetic),
        *[hoist_invariants] * (config.arithmetic == "wrap32"),
        *[unroll_loops] * (config.target == "wasm"),  # where the copies come to share addresses
        decide_branches,
        remove_dead_stores,
        thread_jumps,
        remove_unreachable_code,
        fall_through,
        remove_unused_labels,
        share_slots,
    ]
