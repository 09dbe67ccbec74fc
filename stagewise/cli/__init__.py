"""The command. Each subcommand is a module with `add_arguments(parser)` and `main(arguments)`."""

import argparse
import atexit
import gc
import importlib
import sys
from collections.abc import Sequence

from stagewise import __version__, deep
from stagewise.cli.failures import reported

COMMANDS = {
    "run": "compile a program and run it",
    "compile": "write a program's bytecode, class, module or assembly text",
    "interpret": "run a program by its definition, with no pass",
    "passes": "list the passes of a pipeline",
    "languages": "list the stages of a pipeline",
    "check": "run programs after every pass, and name the first pass that is wrong",
    "fuzz": "check a pipeline on generated programs",
    "explore": "write a page that shows a program at every stage",
    "experiment": "measure programs under several pipelines",
}


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and need not look for garbage as it ends
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv)
    return reported(lambda: _dispatch(words))


def _dispatch(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="stagewise",
        description="A nanopass compiler for WHILE, Toy, CSC488 and C.",
        epilog="`stagewise COMMAND --help` lists a command's options.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"stagewise {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:  # the others stay unloaded, for a quick start
            with deep():  # it pauses the collector: imports make many objects, and little garbage
                module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    arguments = parser.parse_args(words)
    status: int = arguments.main(arguments)
    sys.stdout.flush()
    return status
