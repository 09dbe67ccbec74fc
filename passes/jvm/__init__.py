"""Flat to a class file."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.jvm.assemble import assemble
from stagewise.passes.jvm.compute_limits import compute_limits
from stagewise.passes.jvm.link_runtime import link_runtime
from stagewise.passes.jvm.page_lines import page_lines
from stagewise.passes.jvm.pass_extra_arguments import pass_extra_arguments
from stagewise.passes.jvm.resolve_labels import resolve_labels
from stagewise.passes.jvm.reuse_bounds_checks import reuse_bounds_checks
from stagewise.passes.jvm.select_instructions import select_instructions
from stagewise.passes.jvm.shorten_constants import shorten_constants
from stagewise.passes.jvm.split_expressions import split_expressions
from stagewise.passes.jvm.split_methods import split_methods
from stagewise.passes.jvm.split_tables import split_tables
from stagewise.passes.jvm.use_increments import use_increments
from stagewise.passes.jvm.widen_jumps import widen_jumps
from stagewise.passes.jvm.zero_locals import zero_locals


def passes(config: Config) -> list[Pass]:
    optimising = config.level >= 1
    return [
        split_expressions,
        split_tables,
        *[reuse_bounds_checks] * optimising,
        select_instructions,
        *[use_increments] * optimising,
        pass_extra_arguments,
        page_lines,
        zero_locals,
        split_methods.configure(for_speed=optimising),
        widen_jumps,
        compute_limits,
        link_runtime,
        shorten_constants,
        resolve_labels,
        assemble,
    ]
