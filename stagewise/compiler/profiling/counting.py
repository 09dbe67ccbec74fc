"""Bril's count of instructions, at the speed of Wasm."""

from stagewise import Pipeline, SchemaError


def with_instruction_counter(passes: Pipeline) -> Pipeline:
    """These passes from Bril to Wasm, with two more that put a counter in the module.

    A run of it has the count `instructions` that the `bril` machine gives for the same Bril code.
    """
    from stagewise.compiler.profiling.probe_instructions import probe_instructions
    from stagewise.compiler.profiling.sum_probes import sum_probes

    if "lower-instructions" not in passes or "link-runtime" not in passes:
        raise SchemaError("to count on Wasm, the passes must go all the way from Bril to a module")
    probed = passes.insert_before("lower-instructions", probe_instructions)
    return probed.insert_before("link-runtime", sum_probes)
