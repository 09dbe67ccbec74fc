"""`stagewise compile`."""

import argparse
import sys
from pathlib import Path

from stagewise.cli import compiling, options
from stagewise.cli.failures import Refusal
from stagewise.cli.inputs import open_input
from stagewise.cli.outputs import check_output, write_output
from stagewise.compiler.choices import SUFFIXES, suffix_of, target_of
from stagewise.compiler.targets import target_named
from stagewise.languages.targets import Artifact


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "-o",
        dest="output",
        metavar="OUT",
        help="the file to write, whose extension may choose the target and -S; "
        "- is standard output, as is the default with -S",
    )
    parser.add_argument("-S", dest="assembly", action="store_true", help="write assembly text")
    options.add_pipeline(parser)
    compiling.add_arguments(parser)


def main(arguments: argparse.Namespace) -> int:
    output = arguments.output or ("-" if arguments.assembly else None)
    if output is None:
        raise Refusal("say where to write with -o OUT, or give -S for assembly text")
    check_output(output)
    _follow_extension(output, arguments)
    if output == "-" and sys.stdout.isatty() and not arguments.assembly:
        raise Refusal("the output is binary, and this is a terminal; give a file to -o")
    given = open_input(arguments.file, arguments)
    code, artifact = compiling.compiled(given, arguments)
    if not isinstance(artifact, Artifact):
        raise Refusal("a plugin's own target has no file format; use --dump-after assemble")
    target = target_named(artifact.target)
    name = Path(output).stem if output != "-" else "Main"
    if not arguments.assembly:
        data = target.save(artifact, name)
    elif code is None and artifact.target != "vm":
        raise Refusal(f"{given.name} is assembled already; give -S with its source")
    else:
        data = target.listing(code, artifact, name).encode()
    write_output(output, data, arguments)
    return 0


def _follow_extension(output: str, arguments: argparse.Namespace) -> None:
    """A file must hold what its extension says, or nothing could read it."""
    if target := target_of(output):
        suffixes = SUFFIXES[arguments.target or target]
        arguments.target = arguments.target or target
        arguments.assembly |= suffix_of(output) == suffixes.assembly
        wanted = suffixes.assembly if arguments.assembly else suffixes.artifact
        if suffix_of(output) != wanted:
            what = f"{'assembly text' if arguments.assembly else 'code'} for {arguments.target}"
            raise Refusal(f"{output} has the wrong extension: {what} goes in a {wanted} file")
