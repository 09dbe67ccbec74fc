"""The law for Bril: a pass may assume that the program meets no error, and must bring none in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from stagewise import Language, Node, Pipeline
from stagewise.compiler.bril.reduction import Reduction
from stagewise.compiler.law import OutcomeLaw, place_of
from stagewise.languages.bril import Program
from stagewise.languages.bril.running import UNSPECIFIED
from stagewise.languages.outcome import OUT_OF_MEMORY, TOO_DEEP, Outcome
from stagewise.tools.checking.law import Law

SURE_DEPTH = 10_000  # a depth of calls that every stage is sure to allow

# These are the most instructions that the Wasm runtime takes to print a character, a plain float
# and a float with an exponent. Reading such a float as an argument costs as much as printing 64.
CHARACTER, FLOAT, FAR_FLOAT = 300, 20_000, 1_000_000


def law_for(args: tuple[str, ...]) -> Law:
    return _BrilLaw((args,))


@dataclass(frozen=True)
class _BrilLaw(OutcomeLaw):
    def excuse(self, expected: Any, actual: Any) -> str | None:
        if isinstance(expected, Outcome) and isinstance(actual, Outcome):
            if flaw := self.flaw(expected):
                return flaw
            if actual.trap == TOO_DEEP and expected.counts.get("depth", 0) > SURE_DEPTH:
                return "calls nest too deep, and stages may differ in how deep that is"
        return super().excuse(expected, actual)

    def flaw(self, result: Any) -> str | None:
        if not isinstance(result, Outcome):
            return super().flaw(result)
        if result.trap:
            is_limit = result.trap in (TOO_DEEP, OUT_OF_MEMORY)
            kind = "a limit" if is_limit else "an error, after which Bril promises nothing"
            return f"the program meets {kind}{place_of(result)}: {result.trap}"
        if result.counts.get(UNSPECIFIED):
            return "the program prints a pointer or takes the bits of a NaN, which Bril leaves open"
        return None

    def overlooks(self, passes: Pipeline) -> bool:
        return getattr(passes[-1].target.entry, "target", None) == "wasm"

    def allowance(self, stage: Language, expected: Any) -> int:
        """Extra steps for Wasm, where printing and reading numbers run as code that is counted."""
        if ".wasm." not in stage.entry.__module__ or not isinstance(expected, Outcome):
            return 0
        printed, args = expected.stdout, self.inputs[0]
        far = len(re.findall(r"\de", printed)) + sum(
            64 if re.search(r"[\d.][eE]", each) or len(each) > 30 else 2 for each in args
        )
        return CHARACTER * len(printed) + FLOAT * printed.count(".") + FAR_FLOAT * far

    def reduce(self, tree: Node, accept: Callable[[Node], bool]) -> None:
        if isinstance(tree, Program):
            Reduction(tree, self.inputs[0], accept).run()
