"""What must be true of its operands for a rule to drop, repeat and reorder no effect."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, Literal, NamedTuple

from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.shape import SHAPES
from stagewise.rules.fitting import Left
from stagewise.rules.semantics import Semantics
from stagewise.rules.terms import Call, Make, Name, Rest, Term, Value, parts_of

Test = Literal["can_drop", "can_move", "commute", "is_small"]


class Guard(NamedTuple):
    test: Test
    names: tuple[str, ...]
    why: str
    passing: tuple[Make, ...] = ()  # if given, test only where one of these has an effect


class Use(NamedTuple):
    """One evaluation of an operand."""

    name: str
    is_lazy: bool
    behind: tuple[Make, ...]  # the rule's own nodes that may have acted before it


class Operands:
    """The operands of a rule, in the order in which each side evaluates them.

    An operand that is passed to a function from Python counts as dropped, since the function may
    ignore it. With `trusting`, it counts as evaluated there.
    """

    def __init__(self, read: Left, left: Term, right: Term, trusting: bool) -> None:
        self.semantics, self.several, self.trusting = read.semantics, read.several, trusting
        guarded = {} if read.semantics._effects is None else read.holds
        self.names = [name for name, kind in guarded.items() if any(kinds.node_classes(kind))]
        self.unsure: set[Make] = set()  # the rule's own nodes that may act, in a Lazy field
        self.before, self.after = ([*self.uses(side, False, [])] for side in (left, right))

    def uses(self, term: Term, is_lazy: bool, acted: list[Make]) -> Iterator[Use]:
        match term:
            case Name(text) if text in self.names:
                yield Use(text, is_lazy, tuple(acted))
            case Make(cls, parts):
                for field, part in zip(SHAPES[cls].fields, parts, strict=True):
                    yield from self.uses(part, is_lazy or field.lazy, acted) if part else ()
                if may_act(term, self.semantics):
                    acted.append(term)
                    self.unsure.update([term] * is_lazy)
            case Rest(item):
                found = [*self.uses(item, is_lazy, acted)]
                is_mixed = len({each.name for each in found} & self.several) > 1
                yield from found
                yield from (each for each in found if is_mixed or each.name not in self.several)
            case _ if self.trusting or not isinstance(term, Call):
                for part in parts_of(term) if term else ():
                    yield from self.uses(part, is_lazy, acted)

    def of(self, name: str) -> tuple[list[Use], list[Use]]:
        return [x for x in self.before if x.name == name], [x for x in self.after if x.name == name]

    def stays_lazy(self, name: str) -> bool:
        before, after = self.of(name)
        return len(before) == len(after) == 1 and before[0].is_lazy and after[0].is_lazy

    def is_conditional(self, name: str) -> bool:
        """Whether an operand runs only under some condition, as `y` does in `x && y`.

        No guard can tell that both sides run it under the same condition, so a proof must show
        that.
        """
        before, after = self.of(name)
        is_unmoved = bool(after) and before[0].behind == after[0].behind
        return self.stays_lazy(name) or (is_unmoved and not self.unsure.isdisjoint(after[0].behind))

    def guards(self) -> Iterator[Guard]:
        for name in self.names:
            yield from self.alone(name, *self.of(name))
        for a, b in combinations(self.names, 2):
            before, after = (
                [each.name for each in side if each.name in (a, b)]
                for side in (self.before, self.after)
            )
            is_repeated = len(before) > 2 or len(after) > 2
            is_swapped = len(after) == 2 and before != after
            if is_repeated or (is_swapped and not (self.stays_lazy(a) and self.stays_lazy(b))):
                yield Guard("commute", (a, b), f"changes the order of {a} and {b}")

    def alone(self, name: str, before: list[Use], after: list[Use]) -> Iterator[Guard]:
        was_lazy, is_lazy = (all(each.is_lazy for each in side) for side in (before, after))
        if not after:
            yield Guard("can_drop", (name,), f"drops {name}")
            return
        if len(after) > len(before):
            yield Guard("is_small", (name,), f"repeats {name}")
        if was_lazy and not self.stays_lazy(name):
            yield Guard("can_move", (name,), f"takes {name} out of its Lazy field")
        elif len(before) > 1 or len(after) > 1:
            yield Guard("can_drop", (name,), f"takes {name} more than once")
        elif is_lazy and not was_lazy:
            yield Guard("can_drop", (name,), f"puts {name} in a Lazy field")
        if before[0].behind != after[0].behind:
            test: Test = "can_move" if before[0].behind else "can_drop"
            passing = (*before[0].behind, *after[0].behind)
            yield Guard(test, (name,), f"moves {name} past an effect of its own", passing)


def operator_of(node: Make, semantics: Semantics) -> Any:
    """The term in the field that holds a node's operator, if it has such a field."""
    has_field = node.cls in semantics._infix and not semantics._infix[node.cls]
    return node.parts[0] if has_field else Value(None)


def may_act(node: Make, semantics: Semantics) -> bool:
    """Whether a node may have an effect of its own, as a division may trap."""
    operator = operator_of(node, semantics)
    return not isinstance(operator, Value) or semantics._acts(node.cls, operator.value)
