"""The command `stagewise`: that of any `Compiler`, for the built-in one."""

import argparse
from collections.abc import Sequence

from stagewise import Compiler, deep
from stagewise.tools import command


def main(argv: Sequence[str] | None = None) -> int:
    return command.main(_built_in(), argv)


def parser_of(name: str) -> argparse.ArgumentParser:
    return command.parser_of(_built_in(), name)


def _built_in() -> Compiler:
    with deep():  # it pauses the collector: imports make many objects, and little garbage
        from stagewise.compiler import built_in
    return built_in
