"""What rewrite rules need to know about SSA: its operators, and which stage has which."""

from collections.abc import Collection
from typing import Any, NamedTuple

from stagewise import Language
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.shape import SHAPES
from stagewise.languages import wide
from stagewise.languages.ssa import ArraySSA, PointerSSA
from stagewise.languages.ssa import syntax as x
from stagewise.languages.ssa.operations import MEANINGS, SIGNS
from stagewise.languages.ssa.rewriting import Rewriting
from stagewise.rules.typed.expressions import TYPES, Expression, Instance, Operator
from stagewise.rules.typed.matching import Matchers
from stagewise.rules.typed.rulesets import TypedSemantics

_SIGNS = {**SIGNS, "not": "!", "widen": "widen"}
_OPERATORS = {
    (_SIGNS[op], *types): Operator(op, *meaning)
    for (op, *types), meaning in MEANINGS.items()
    if op in _SIGNS
} | {("ptradd", "ptr", "i64"): Operator("ptradd", "ptr", lambda at, cells: wide.wrap(at + cells))}

_TYPES = {ArraySSA: ("i32", "bool"), PointerSSA: ("i64", "f64", "bool", "char", "ptr")}


class Vocabulary(NamedTuple):
    operations: set[str]
    types: Collection[str]

    @staticmethod
    def of(stage: Language) -> "Vocabulary":
        field = next(each for each in SHAPES[x.Compute].fields if each.name == "op")
        kind = stage._kind_of(x.Compute, field)
        names = {each.name for each in _OPERATORS.values()}
        return Vocabulary({op for op in names if kinds.accepts(kind, op)}, _TYPES.get(stage, TYPES))

    def has(self, side: Expression) -> bool:
        if side.kind != "instruction":
            return side.type in self.types
        is_known = _OPERATORS[side.signature].name in self.operations
        return is_known and side.type in self.types and all(map(self.has, side.parts))


class Values(TypedSemantics):
    def buildable(
        self, instances: list[Instance], source: Language, target: Language
    ) -> list[Instance]:
        """The instances of rules whose right side the target stage can express.

        A pass declared on SSA may run on ArraySSA or PointerSSA. So a rule whose left side lies
        within one of those must have its right side within it too.
        """
        given, wanted = Vocabulary.of(source), Vocabulary.of(target)
        kept = [each for each in map(Vocabulary.of, _TYPES) if each.operations <= given.operations]
        return [
            each
            for each in instances
            if wanted.has(each.right)
            and all(words.has(each.right) or not words.has(each.left) for words in kept)
        ]

    def rewrite(self, tree: Any, matchers: Matchers, again: bool, counting: bool) -> Any:
        new = [Rewriting(each, matchers, again, counting).function() for each in tree.functions]
        is_same = all(a is b for a, b in zip(new, tree.functions, strict=True))
        return tree if is_same else tree.replace(functions=tuple(new))


SEMANTICS = Values(x.Compute, _OPERATORS)
