"""What rewrite rules need to know about expression trees: operators, effects and evaluation."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from stagewise import FrozenMap, Node, Span
from stagewise.framework.nodes.kinds import kind_of
from stagewise.framework.nodes.shape import SHAPES
from stagewise.languages import effects
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST, MEANINGS, Arithmetic
from stagewise.rules.semantics import OVERFLOW, Semantics
from stagewise.rules.words import Words

_OPERATORS = {s.Binary: None, s.Unary: None, s.Not: "!", s.And: "&&", s.Or: "||", s.Cond: "?"}
_ARITHMETIC = (*_OPERATORS, s.Const, s.Var, s.Checked)
# Marks the checks that `_bounded` adds, so that their traps can be told from others: no other node
# of an expression under test has a span.
_BOUND = Span(1, 1)


def _checked(value: Any, low: Any, high: Any, trap: str) -> tuple[Any, dict[str, Any]]:
    return value, {trap: (value < low) | (value > high)}


class Ours(Semantics):
    _infix = FrozenMap(_OPERATORS)
    _negation = s.Unary
    _options = FrozenMap({"arithmetic": (kind_of(Arithmetic), "wrap32")})

    def __init__(self, arithmetic: Arithmetic) -> None:
        super().__init__(constant=s.Const, effects=(), terms={s.Checked: _checked})
        self.arithmetic = arithmetic
        self._words = Words(32, short=16 if arithmetic == "trap16" else None)

    def can_drop(self, node: Node) -> bool:
        return effects.can_drop(node)

    def can_move(self, node: Node) -> bool:
        does = effects.effects(node)
        return effects.can_drop(node) and not (does.loads or does.overflows)

    def commute(self, a: Node, b: Node) -> bool:
        return s.Const in (type(a), type(b)) or effects.commute(a, b, self.arithmetic)

    def _acts(self, cls: type, operator: Any) -> bool:
        is_short = self.arithmetic == "trap16"
        if cls is s.Binary:
            return MEANINGS[operator].traps or (is_short and MEANINGS[operator].overflows)
        return is_short if cls is s.Unary else cls not in effects.INERT

    def _negated(self, node: Node) -> int | None:
        """The value of a negated constant. C has no negative literals, so `-1` is read as one."""
        if type(node) is s.Unary and node.op == "-" and type(node.operand) is s.Const:
            return -node.operand.value if node.operand.value > 0 else None
        return None

    def _configured(self, options: Mapping[str, Any]) -> "Ours":
        cls: Any = type(self)
        return _made(cls, options.get("arithmetic", "wrap32"))

    def _variable(self, name: str) -> Node:
        return s.Var(name)

    def _evaluate(self, node: Node, variables: Mapping[str, int]) -> int | str | None:
        from stagewise.languages.interpreter import interpret

        if not all(isinstance(each, _ARITHMETIC) for each in node.walk()):
            return None
        outcome = interpret(printing(self._bounded(node), variables))
        if outcome.trap is None:
            return int(outcome.stdout)
        return OVERFLOW if outcome.line == _BOUND.line else f"the trap {outcome.trap!r}"

    def _bounded(self, node: Any) -> Any:
        """The expression with each value checked to fit a short word, so that an overflow traps."""
        if not self._words.short:
            return node
        fields = {x.name: self._bounded(getattr(node, x.name)) for x in SHAPES[type(node)].branches}
        node = node.replace(**fields)
        if type(node) is s.Binary and node.op == "<<":
            is_exact = s.Binary("==", s.Binary(">>", node, node.right), node.left)
            node = s.Cond(is_exact, node, s.Const(LARGEST))
        return s.Checked(node, self._words.low, self._words.high, span=_BOUND)


class Unshared(Ours):
    """The semantics before the stage Sharing, where a call or a pointer may reach any `Var`."""

    def commute(self, a: Node, b: Node) -> bool:
        changes = any(does.writes or does.stores for does in map(effects.effects, (a, b)))
        return super().commute(a, b) and (s.Const in (type(a), type(b)) or not changes)


class SelfChecking(Ours):
    """The semantics for the JVM, which checks every index itself.

    An `Element` may have lost its `Checked` there, so it counts as something that may trap.
    """

    def can_drop(self, node: Node) -> bool:
        return super().can_drop(node) and not node.contains(s.Element)

    def commute(self, a: Node, b: Node) -> bool:
        return super().commute(a, b) and (self.can_drop(a) or self.can_drop(b))


@cache
def _made(cls: type[Ours], arithmetic: Arithmetic) -> Ours:
    return cls(arithmetic)


def printing(e: s.Expr, variables: Mapping[str, int]) -> s.Program:
    body = [s.Assign(s.Var(name), s.Const(value)) for name, value in variables.items()]
    return s.Program((), (), s.main_program(*body, s.PrintNumber(e)))


SEMANTICS, SHORT = _made(Ours, "wrap32"), _made(Ours, "trap16")
UNSHARED, SELF_CHECKING = _made(Unshared, "wrap32"), _made(SelfChecking, "wrap32")
