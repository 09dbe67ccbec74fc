"""Runs both sides of a rule, each as a whole program, and compares what they give."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from random import Random
from typing import Any, NamedTuple

from stagewise.framework import FrozenMap, Node, Pass, Pipeline, SchemaError, SourceError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Child
from stagewise.framework.nodes.shape import REQUIRED, SHAPES, Field, family
from stagewise.rules.semantics import OVERFLOW, Semantics
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.trial import Printed, Raised, Trial, attempt
from stagewise.tools.checking.verdict import brief
from stagewise.tools.driver.description import Description
from stagewise.tools.interpreting import takes
from stagewise.tools.proving.sampling import Sampler

STEPS = 10_000  # of one side
DEEPEST = 3  # nodes around a side, as in a program, a procedure and a statement
PROBES = 12  # leaves, to see whether a result depends on one
EMPTY: tuple[Any, ...] = ((), FrozenMap(), None)

Context = Callable[[Node], Node]  # from a side to a tree around it


class Comparison(NamedTuple):
    agrees: bool
    left: str  # what the side does, as "gives 1" or "raises ValueError"
    right: str
    shown: Node  # the left side, within the tree that was run if there was one
    stdin: str = ""

    def __str__(self) -> str:
        right = self.right.removeprefix("gives ") if self.left.startswith("gives ") else self.right
        return f"the left side {self.left}, and the right {right}"


class Judge:
    def __init__(
        self, semantics: Semantics, placed: Pass, compiler: Description, sampler: Sampler
    ) -> None:
        self.semantics, self.compiler, self.sampler = semantics, compiler, sampler
        # A right side may still hold a production that the pass goes on to remove.
        self.stages = placed.target, placed.source

    def compare(self, left: Node, right: Any, variables: Mapping[str, int]) -> Comparison | None:
        """Run both sides with these variables. The result is `None` if a side cannot be run."""
        if not isinstance(right, Node):
            return None
        if self.semantics._infix:
            a, b = (self.semantics._evaluate(each, variables) for each in (left, right))
            is_told = a is not None and b is not None and a != OVERFLOW
            return Comparison(a == b, f"gives {a}", f"gives {b}", left) if is_told else None
        if self.setting is None:
            return None
        context, stdin, law = self.setting
        first, second = self.run(context, law, left), self.run(context, law, right)
        if first is None or second is None:
            return None
        agrees = law.agree(first.result, second.result)
        return Comparison(agrees, _told(first.result), _told(second.result), context(left), stdin)

    @cached_property
    def setting(self) -> tuple[Context, str, Law] | None:
        """A context and an input with which a side can be run as a whole program.

        The context is the smallest one whose result is seen to change with what is put into it.
        """
        cls = self.sampler.rule.left.cls
        with suppress(LookupError):
            leaves = [self.sampler.sample(Child(family(cls))) for _ in range(PROBES)]
            for context in self.contexts(cls):
                for stdin, law in self.laws(leaves[0]).items():
                    trials = [self.run(context, law, each) for each in leaves]
                    values = [each.result for each in trials if each and not law.traps(each.result)]
                    if any(not law.agree(values[0], each) for each in values):
                        return context, stdin, law
        return None

    def laws(self, tree: Node) -> dict[str, Law]:
        """The law for the empty input, if the compiler can read that, and for a generated one."""
        feed, laws = self.compiler.generate_input, {}
        # A `read_input` that is itself at fault fails again on the generated input.
        with suppress(Exception if feed else SourceError):
            laws[""] = self.compiler.law(tree, Pipeline(), "")
        if feed:
            stdin = feed(Random(0))
            laws[stdin] = self.compiler.law(tree, Pipeline(), stdin)
        return laws

    def contexts(self, cls: type) -> Iterator[Context]:
        stage = self.stages[1]
        level: list[tuple[type, Context]] = [(cls, lambda node: node)]
        for _ in range(DEEPEST + 1):
            yield from (context for root, context in level if issubclass(root, stage.entry))
            level = [
                (outer, partial(self.around, outer, field, context))
                for root, context in level
                for outer in stage.productions
                for field in SHAPES[outer].branches
                if family(outer) is not family(root)
                if issubclass(root, tuple(kinds.node_classes(field.kind)))
            ]

    def around(self, outer: type, field: Field, inner: Context, side: Node) -> Node:
        """A node of class `outer` that has the side, within its `inner` context, in `field`.

        The other fields are empty if they can be. Otherwise they get the same sample for both
        sides.
        """
        node, sampler = inner(side), Sampler(self.sampler.rule, self.stages[1], self.semantics)
        given: dict[str, Any] = {field.name: (node,) if field.is_children else node}
        for other in SHAPES[outer].fields:
            if other.default is REQUIRED and other is not field:
                empty = [x for x in EMPTY if kinds.accepts(other.kind, x)]
                given[other.name] = empty[0] if empty else sampler.sample(other.kind)
        made: Node = outer(**given)
        return made

    def run(self, context: Context, law: Law, side: Node) -> Trial | None:
        """Run a side. Give `None` if it cannot be run, or if its result shows nothing."""
        try:
            tree = context(side)
        except (SchemaError, LookupError):
            return None
        stage = next((each for each in self.stages if tree in each), None)
        if not (stage and stage.interpreter and takes(stage.interpreter, law.inputs)):
            return None
        trial = attempt(stage.interpreter, tree, law.inputs, STEPS, listens=law.listens)
        return None if trial.endless or trial.slipped or law.flaw(trial.result) else trial


def _told(result: Any) -> str:
    return brief(result) if isinstance(result, Raised | Printed) else f"gives {brief(result)}"
