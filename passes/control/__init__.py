"""Core to Linear: conditions, choices and loops become labels and jumps."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.control.assign_slots import assign_slots
from stagewise.passes.control.b_labels_scheme import b_labels_scheme
from stagewise.passes.control.b_scheme import b_scheme
from stagewise.passes.control.fall_through import fall_through
from stagewise.passes.control.generate_labels import generate_labels
from stagewise.passes.control.hoist_sequences import hoist_sequences
from stagewise.passes.control.loop_tail_calls import loop_tail_calls
from stagewise.passes.control.lower_case import lower_case
from stagewise.passes.control.lower_conditional_values import lower_conditional_values
from stagewise.passes.control.naive_scheme import naive_scheme
from stagewise.passes.control.r_scheme import r_scheme
from stagewise.passes.control.remove_unreachable_code import remove_unreachable_code
from stagewise.passes.control.remove_unused_labels import remove_unused_labels
from stagewise.passes.control.rotate_loops import rotate_loops
from stagewise.passes.control.thread_jumps import thread_jumps


def passes(config: Config) -> list[Pass]:
    optimising = config.level >= 1
    schemes = {
        "naive": naive_scheme,
        "r": r_scheme,
        "b-labels": b_labels_scheme,
        "b": b_scheme.configure(tail_calls=optimising),
    }
    table = [
        lower_conditional_values,
        hoist_sequences,
        lower_case.configure(sparse_tables=config.target == "jvm", arithmetic=config.arithmetic),
        *[rotate_loops] * (config.target != "csc488"),  # a copy of each test may not fit there
        assign_slots,
        generate_labels,
        schemes[config.scheme],
        thread_jumps,
        loop_tail_calls,
        remove_unreachable_code,
        fall_through,
        remove_unused_labels,
    ]
    return [each for each in table if optimising or not each.optional]
