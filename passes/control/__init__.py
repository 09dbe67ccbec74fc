"""Core to Linear: conditions, choices and loops become labels and jumps."""

from stagewise import Pass
from stagewise.passes.config import Config
from stagewise.passes.control.assign_slots import assign_slots
from stagewise.passes.control.b_labels_scheme import b_labels_scheme
from stagewise.passes.control.b_scheme import b_scheme
from stagewise.passes.control.generate_labels import generate_labels
from stagewise.passes.control.hoist_sequences import hoist_sequences
from stagewise.passes.control.lower_case import lower_case
from stagewise.passes.control.lower_conditional_values import lower_conditional_values
from stagewise.passes.control.naive_scheme import naive_scheme
from stagewise.passes.control.r_scheme import r_scheme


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
        assign_slots,
        generate_labels,
        schemes[config.scheme],
    ]
    return [each for each in table if optimising or not each.optional]
