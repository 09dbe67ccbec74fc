"""`Semantics`: what rules need to know of a stage's meaning."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Self

from stagewise.framework import FrozenMap, Node, SchemaError
from stagewise.framework.nodes.kinds import Kind, Scalar
from stagewise.framework.nodes.shape import SHAPES
from stagewise.rules.words import Words

OVERFLOW = "an overflow"  # the trap that a rule may remove
IS_CONSTANT = "is_constant"  # the one function of a condition that takes an operand


class Semantics:
    """Give one to a stage, as `semantics=`. Each part may be left out.

    `constant` is the production of an integer, whose `width` is a number of bits if it wraps.
    `effects` lists the productions that may do more than give a value, and turns the guards on.
    A subclass that knows better may override `can_drop`, `can_move` and `commute`.

    `terms` gives a production's value as a z3 term, by a function of its fields. One that may trap
    gives `(value, {kind: condition})`. A `Lazy` field comes as a function, to be called with the
    condition under which it is evaluated.
    """

    # The productions that are C's operators. Each has its operator, or `None` if that is a field.
    _infix: Mapping[Any, str | None] = FrozenMap()
    # The production that can negate a literal, and so the only one that `_negated` is given.
    _negation: type[Node] | None = None
    # The options of a pass of rules, each with its kind and its default.
    _options: Mapping[str, tuple[Kind, Any]] = FrozenMap()
    # The class of `RuleSet` for a stage whose rules do not match trees.
    _ruleset: Any = None

    def __init__(
        self,
        *,
        constant: type[Node] | None = None,
        width: int | None = None,
        effects: Iterable[type[Node]] | None = None,
        terms: Mapping[type[Node], Callable[..., Any]] = FrozenMap(),
    ) -> None:
        fields = SHAPES[constant].fields if isinstance(constant, type) else ()
        if constant and [each.kind for each in fields if not each.keyword] != [Scalar(int)]:
            raise SchemaError("give as `constant` a production whose one field is an int")
        if not (width is None or (type(width) is int and width > 1)):
            raise SchemaError(f"`width` is a number of bits, not {width!r}")
        self._constant: Any = constant
        self._words, self._terms = Words(width), dict(terms)
        self._effects = None if effects is None else tuple(effects)

    def can_drop(self, node: Node) -> bool:
        """Whether a node only gives a value, so that nothing is lost if it never runs."""
        return not (self._effects and node.contains(self._effects))

    def can_move(self, node: Node) -> bool:
        """Whether a node is safe to evaluate even where the program would have skipped it."""
        return self.can_drop(node)

    def commute(self, a: Node, b: Node) -> bool:
        """Whether the two may be evaluated in either order. An effect may change any variable."""
        return self._constant in (type(a), type(b)) or (self.can_drop(a) and self.can_drop(b))

    def _acts(self, cls: type, operator: Any) -> bool:
        """Whether a node may have an effect of its own, beside those of its operands."""
        return issubclass(cls, self._effects or ())

    def _negated(self, node: Node) -> int | None:
        """The value of a negated literal, which counts as a constant."""
        return None

    def _is_constant(self, node: Any) -> int:
        return int(type(node) in (int, self._constant) or self._negated(node) is not None)

    def _configured(self, options: Mapping[str, Any]) -> Self:
        return self

    # `prove` tries a rule by running its sides. Where an expression is not a whole program, the
    # stage overrides these two methods to say how one is run.

    def _variable(self, name: str) -> Node | None:
        return None

    def _evaluate(self, node: Node, variables: Mapping[str, int]) -> int | str | None:
        """The value of an expression, or its trap, or `None` if it cannot be run alone."""
        return None
