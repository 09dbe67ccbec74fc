"""Bril programs for the fuzzer. A program's input is the line of its arguments."""

import shlex
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from stagewise import Node
from stagewise.compiler.bril.edits import without_parameter
from stagewise.languages import wide
from stagewise.languages.bril import syntax as b
from stagewise.languages.console import split_arguments
from stagewise.tools.driver.generators import Generator


class WithArguments(Generator):
    def __init__(self, plain: Generator) -> None:
        super().__init__(plain.language, plain._make, plain.steps, None)

    def inputs(self, tree: Any, random: Random, numbers: Sequence[int]) -> Iterator[str]:
        while True:
            yield shlex.join(tree.args)

    def rewritings(self, tree: Any, stdin: str) -> Iterator[tuple[Node, str]]:
        """Offer the program with its arguments built in as constants, then the program as it is.

        The first makes the better report of a fault, since it can be run with no arguments.
        """
        whole, pairs = tree, zip(b.main_of(tree).params, split_arguments(stdin), strict=False)
        for each, word in pairs:
            whole = without_parameter(whole, b.MAIN, 0, wide.argument(each.type, word))
        yield from dict.fromkeys([(whole, ""), (tree, stdin)])
