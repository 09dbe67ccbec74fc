"""SF4's stack code at any level, to measure what `sethi-ullman` alone is worth.

stagewise experiment FILE --target sf4 --plugin examples/plugins/no_registers.py --out DIR
"""

from stagewise import Pipeline, compiler


def plugin(pipeline: Pipeline, config: compiler.Config) -> Pipeline:
    if "sethi-ullman" not in pipeline:
        return pipeline
    return pipeline.replace("sethi-ullman", compiler.pipeline("sf4", level=0)["stack-expressions"])
