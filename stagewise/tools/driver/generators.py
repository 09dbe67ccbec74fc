"""Where the fuzzer's programs and their inputs come from."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from random import Random
from typing import TYPE_CHECKING

from stagewise.framework import Node
from stagewise.tools.checking.hints import Hints

if TYPE_CHECKING:
    from stagewise.tools.checking.growth import Grower

Traits = Collection[Hashable]  # the choices that made a program, which another may inherit


class Generator:
    """One kind of program. Those of a kind are spliced with each other."""

    # The grower draws a mutant's new parts. Without one, they come from other programs.
    grower: "Grower | None" = None
    least_cost = 0  # in nodes; a program that is smaller still shows too little to be preferred
    fixed: tuple[type, ...] = ()  # productions that a mutation leaves alone

    def __init__(
        self,
        language: str,
        make: Callable[[Random], Node],
        steps: int,
        feed: Callable[[Random], str] | None,
    ) -> None:
        self.language, self.steps, self._make, self._feed = language, steps, make, feed

    def share(self, hints: Hints) -> float:
        """The weight of this kind against the others, when the search first divides its time."""
        return 2.0

    def fresh(self, random: Random, hints: Hints, inherited: Traits = ()) -> tuple[Node, Traits]:
        return self._make(random), ()

    def spare(self, random: Random, hints: Hints) -> Node:
        """A tree whose parts are worth putting into the programs."""
        return self._make(random)

    def completed(self, tree: Node, random: Random) -> Node:
        """The whole program, if `fresh` gives only the part that is worth mutating."""
        return tree

    def inputs(self, tree: Node, random: Random, numbers: Sequence[int]) -> Iterator[str]:
        """Endless inputs for a program. `numbers` are the constants in what the passes changed."""
        while True:
            yield self._feed(random) if self._feed else ""

    def rewritings(self, tree: Node, stdin: str) -> Iterator[tuple[Node, str]]:
        """Programs and inputs that may show the same fault, and that a reader might give."""
        yield tree, stdin
