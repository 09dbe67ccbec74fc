"""`stagewise compile`."""

import argparse
import sys
from pathlib import Path

from stagewise.cli import compiling, options
from stagewise.cli.failures import Refusal
from stagewise.cli.inputs import open_input
from stagewise.cli.outputs import check_output, write_output
from stagewise.compiler.choices import TARGETS
from stagewise.compiler.targets import target_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "-o",
        dest="output",
        metavar="OUT",
        help="the file to write, whose extension may choose the target; - is standard output, "
        "as is the default with -S",
    )
    parser.add_argument("-S", dest="assembly", action="store_true", help="write assembly text")
    options.add_pipeline(parser)
    compiling.add_arguments(parser)


def main(arguments: argparse.Namespace) -> int:
    output = arguments.output or ("-" if arguments.assembly else None)
    if output is None:
        raise Refusal("say where to write with -o OUT, or give -S for assembly text")
    check_output(output)
    arguments.target = arguments.target or _target_for(Path(output).suffix.lower())
    given = open_input(arguments.file, arguments)
    target = target_named(given.recipe.config.target)
    code, artifact = compiling.compiled(given, arguments)
    name = Path(output).stem if output != "-" else "Main"
    if not arguments.assembly:
        data = target.save(artifact, name)
    elif code is None and artifact.target != "vm":
        raise Refusal(f"{given.name} is assembled already; give -S with its source")
    else:
        data = target.listing(code, artifact, name).encode()
    if output == "-" and sys.stdout.isatty() and not arguments.assembly:
        raise Refusal("the output is binary, and this is a terminal; give a file to -o")
    write_output(output, data, arguments)
    return 0


def _target_for(suffix: str) -> str | None:
    for name in TARGETS if suffix else ():
        target = target_named(name)
        if suffix in (target.suffix, target.assembly_suffix):
            return name
    return None
