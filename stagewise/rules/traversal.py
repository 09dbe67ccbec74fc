"""A traversal whose visitors hold the rules themselves, and call no function for a match."""

from collections.abc import Mapping, Sequence, Set
from typing import Any

from stagewise.framework import Node
from stagewise.framework.nodes.run import current
from stagewise.framework.nodes.shape import SHAPES, Field, Shape
from stagewise.framework.passes import traversal as base
from stagewise.framework.passes.traversal import Traversal, Visitor, is_open
from stagewise.rules.firing import Ending, Firing
from stagewise.rules.formulas import Formulas, Globals
from stagewise.rules.matching import Case, Match, decision_tree, indented, when
from stagewise.rules.rule import Rule
from stagewise.rules.semantics import Semantics


class RuleTraversal(Traversal):
    """Applies rules bottom-up. `again` has the productions whose new nodes are rewritten in turn.

    A node that a rule replaces is often not rebuilt from its new children first. When `listening`
    it always is, since the listener is shown that node.
    """

    def __init__(
        self, rules: Sequence[Rule], semantics: Semantics, functions: Mapping[str, Any],
        again: Set[type] = frozenset(), counting: bool = False, listening: bool = False,
    ) -> None:  # fmt: skip
        self.rules: dict[type, list[Rule]] = {}
        for rule in rules:
            self.rules.setdefault(rule.left.cls, []).append(rule)
        super().__init__(self.at_root, tuple(self.rules), "bottom-up", 0)
        self.semantics, self.functions, self.counting = semantics, functions, counting
        self.is_closed = all(rule.is_closed for rule in rules)
        self.again, self.listening = again, listening
        leaves = [own[0] for cls, own in self.rules.items() if not SHAPES[cls].branches]
        # If just one rule matches a leaf, each parent's visitor holds it, which saves a call.
        is_alone = len(leaves) == 1 and len(self.rules[leaves[0].left.cls]) == 1
        self.leaf = leaves[0] if is_alone and self.is_closed else None
        self.matchers: dict[type, Visitor] = {}

    def at_root(self, node: Node) -> Any:
        """What the rules make of one node, whose children they leave alone."""
        return self._matcher(type(node))(node) if type(node) in self.rules else node

    def _matcher(self, cls: type) -> Visitor:
        if cls not in self.matchers:
            names = self._globals(shape := SHAPES[cls])
            body = [*_loading(shape), *self._deciding(cls, names, _plainly), "return _node"]
            self.matchers[cls] = self._made(body, names)
        return self.matchers[cls]

    def _visitor(self, shape: Shape) -> Visitor:
        if shape.cls not in self.rules and not (self.leaf and shape.branches):
            return self.descent(shape.cls)
        names = self._globals(shape)
        body = [line for field in shape.branches for line in self._visiting(field, names)]
        if shape.cls in self.again:  # the matcher is needed anyway, so its code is not made twice
            ending = self._returning(f"{names.of(self._matcher(shape.cls))}(_node)")
            return self._made([*body, *base.rebuilding(shape), *ending], names)
        deciding = self._deciding(shape.cls, names, self._returning)
        if self._is_plain(shape):  # then a node that is replaced need not be rebuilt first
            body += [*deciding, *base.rebuilding(shape)]
        else:
            body += [*base.rebuilding(shape), *_loading(shape) * bool(deciding), *deciding]
        return self._made([*body, "return _node"], names)

    def _made(self, body: list[str], names: Globals) -> Visitor:
        visitor: Visitor = base.template(body, 0, dict(names))(self)
        return visitor

    def _is_plain(self, shape: Shape) -> bool:
        """Whether each of its fields is sure to get one node that fits."""
        return self.is_closed and not self.listening and all(map(is_open, shape.branches))

    def _globals(self, shape: Shape) -> Globals:
        return Globals(base.globals_for(shape), _again=self.at_root, _current=current)

    def _visiting(self, field: Field, names: Globals) -> list[str]:
        lines, x = base.visiting(field, results_checked=True), field.name
        if not (self.leaf and is_open(field)):
            return lines
        case = self._case(self.leaf, names, lambda new: [f"{x} = {new}"], node=x)
        loading, reading_bits, *visiting = lines
        inline = [*decision_tree([case], names), reading_bits]
        is_leaf = f"_type({x}) is {names.of(self.leaf.left.cls)}"
        return [loading, *when(is_leaf, inline), "else:", *indented([reading_bits, *visiting])]

    def _returning(self, result: str) -> list[str]:
        return _plainly(result) if self.is_closed else [f"_result = {result}", *base.CHECK_RESULT]

    def _deciding(self, cls: type, names: Globals, ending: Ending) -> list[str]:
        cases = [self._case(rule, names, ending) for rule in self.rules.get(cls, ())]
        return decision_tree(cases, names)

    def _case(self, rule: Rule, names: Globals, ending: Ending, node: str = "_node") -> Case:
        match = Match(self.semantics, names).root(rule.left, node)
        formulas = Formulas(self.semantics, self.functions, names)

        def counted(result: str) -> list[str]:
            count = f"_current().count_rule({rule.name!r}, {node}, _counted := {result})"
            return [count, *ending("_counted")]

        firing = Firing(rule, match, formulas, self.again)
        lines = firing.lines(counted if self.counting else ending)
        return Case(match.tests, lines, match.preparing)


def _loading(shape: Shape) -> list[str]:
    return [f"{field.name} = _node.{field.name}" for field in shape.branches]


def _plainly(result: str) -> list[str]:
    return [f"return {result}"]
