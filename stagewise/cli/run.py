"""`stagewise run`."""

import argparse
import sys
from typing import cast

from stagewise.cli import compiling, options
from stagewise.cli.failures import Refusal, within
from stagewise.cli.inputs import open_input
from stagewise.cli.running import run_attached
from stagewise.compiler.choices import target_of
from stagewise.compiler.targets import target_named
from stagewise.languages.console import Runner
from stagewise.languages.targets import Artifact


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    options.add_pipeline(parser)
    compiling.add_arguments(parser)
    group = parser.add_argument_group("watching the machine, on standard error")
    group.add_argument(
        "--trace", action="store_true", help="show each instruction, the stack and the slots (vm)"
    )
    group.add_argument(
        "--counts", action="store_true", help="show instructions and jumps (vm, sf4, csc488)"
    )


def main(arguments: argparse.Namespace) -> int:
    if arguments.trace:
        arguments.target = arguments.target or target_of(arguments.file) or "vm"
    given = open_input(arguments.file, arguments)
    artifact = compiling.compiled(given, arguments)[1]
    if isinstance(artifact, Artifact):
        target, run = artifact.target, target_named(artifact.target).run
    else:
        stage = given.whole[-1].target  # a plugin's own target
        target, run = stage.name, cast(Runner, stage.interpreter)
    if arguments.counts and target in ("wasm", "jvm"):
        raise Refusal(f"{target} does not count; give --target vm, sf4 or csc488")
    if arguments.trace:
        if target != "vm":
            raise Refusal(f"--trace is for the target vm, not {target}")
        from stagewise.compiler.targets.vm import traced

        run = traced(lambda line: print(line, file=sys.stderr))
    with within(given.name, given.text):
        return run_attached(run, artifact, given.name, counts=arguments.counts)
