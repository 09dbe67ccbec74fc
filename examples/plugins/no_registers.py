"""SF4's stack code at any level, to measure what `sethi-ullman` alone is worth.

stagewise experiment FILE --target sf4 --plugin examples/plugins/no_registers.py --out DIR
"""

from stagewise import Pipeline
from stagewise.passes.config import Config
from stagewise.passes.sf4.stack_expressions import stack_expressions


def plugin(pipeline: Pipeline, config: Config) -> Pipeline:
    if "sethi-ullman" not in pipeline:
        return pipeline
    return pipeline.replace("sethi-ullman", stack_expressions)
