"""`ruleset`: a pass that is made of rules."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from inspect import cleandoc
from typing import Any

from stagewise.framework import FrozenMap, Language, Node, Pass, SchemaError, SourceError, Span
from stagewise.framework.nodes.annotations import writing_module
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.pickling import named
from stagewise.framework.nodes.run import current
from stagewise.framework.pipelines.decorators import After, check_coverage, reasons_of
from stagewise.framework.stages.roots import In, Out
from stagewise.rules.lines import when_hint
from stagewise.rules.rule import Rule, RuleError, RuleReader
from stagewise.rules.semantics import Semantics
from stagewise.rules.shadows import shadows
from stagewise.rules.terms import Make, subterms
from stagewise.rules.traversal import RuleTraversal


def ruleset(
    source: Language[In],
    target: Language[Out],
    text: str,
    *,
    name: str = "rules",
    optional: bool = False,
    after: After = (),
    again: bool = False,
    functions: Mapping[str, Callable[..., Any]] = FrozenMap(),
) -> Pass[In, Out]:
    """Make a pass from rules, one a line: `NAME: LEFT => RIGHT when CONDITION fresh NAMES`.

    Each node is seen once, after its children, and the first rule that fits is taken. With `again`,
    the nodes that a rule builds are seen too. A rule may call the `functions` by their keys.
    A rule that is refused raises a `SchemaError` that is also a `SourceError`, with its line.
    """
    if not all(map(isinstance, (source, target, text), (Language, Language, str))):
        raise SchemaError(f"{name}: give a ruleset two stages, and then its rules as one text")
    if not (isinstance(functions, Mapping) and all(map(callable, functions.values()))):
        raise SchemaError(f"{name}: give `functions` by name, as in {{'half': half}}")
    rules = RuleSet(name, source, target, text, again, dict(functions))
    if special := rules.semantics._ruleset:
        rules = special(name, source, target, text, again, dict(functions))
    options, apply = rules.semantics._options, Applying(rules)
    made: Pass[In, Out] = Pass(
        name, source, target, rules, optional, reasons_of(after),
        FrozenMap({key: default for key, (_, default) in options.items()}),
        FrozenMap({key: kind for key, (kind, _) in options.items()}), None, apply,
    )  # fmt: skip
    check_coverage(made, apply.seen, "give it a rule")
    return made


class RuleSet:
    """The `function` of a pass that `ruleset` made. Calling it rewrites one node."""

    def __init__(
        self, name: str, source: Language, target: Language, text: str, again: bool,
        functions: dict[str, Callable[..., Any]],
    ) -> None:  # fmt: skip
        self.__name__, self.__module__ = name, writing_module()
        self.source, self.target, self.text = source, target, text
        self.again, self.functions = again, functions
        # `cleandoc` would take quadratic time over the blank lines at the start.
        self.__doc__ = cleandoc(re.sub(r"\A\s*\n", "\n", text.rstrip()))

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("semantics", "made")}

    def __call__(self, node: Node, **options: Any) -> Any:
        return self.traversal(options).at_root(node)

    @cached_property
    def semantics(self) -> Semantics:
        if any(each._semantics != self.source._semantics for each in self.source._united):
            raise SchemaError(f"{self.source.name}: these differ in `semantics`; make two passes")
        given = named(self.source._semantics) or Semantics()
        if not isinstance(given, Semantics):
            raise SchemaError(f"{self.source.name}: give `semantics` a Semantics")
        return given

    @cached_property
    def made(self) -> dict[object, Any]:
        """The rules and traversals, for each setting of the options."""
        return {}

    def rules(self, options: Mapping[str, Any] = FrozenMap()) -> list[Rule]:
        """The rules for these options. An option such as `arithmetic` changes their guards."""
        if (semantics := self.semantics._configured(options)) not in self.made:
            self.made[semantics] = [*self._read(semantics)]
        rules: list[Rule] = self.made[semantics]
        return rules

    def traversal(
        self, options: Mapping[str, Any], skipped: tuple[str, ...] = (), counting: bool = False
    ) -> RuleTraversal:
        semantics = self.semantics._configured(options)
        listening = counting and current().log is not None
        if (key := (semantics, skipped, counting, listening)) not in self.made:
            rules = [each for each in self.rules(options) if each.name not in skipped]
            built = {getattr(x, "cls", None) for each in rules for x in subterms(each.right)}
            again = {each.left.cls for each in rules if self.again or each.is_required} & built
            self.made[key] = RuleTraversal(
                rules, semantics, self.functions, again, counting, listening
            )
        traversal: RuleTraversal = self.made[key]
        return traversal

    def _reader(self, semantics: Semantics) -> RuleReader:
        return RuleReader(self.source, self.target, semantics, self.functions)

    def _read(self, semantics: Semantics) -> Iterator[Rule]:
        reader = self._reader(semantics)
        lines, rules = self.text.split("\n"), list[Rule]()
        for number, line in enumerate(lines, 1):
            try:
                if line.strip() and (rule := reader.rule(line, number, len(rules) + 1)):
                    rules.append(rule)
            except SourceError as error:
                message = error.message + when_hint(line, error.column)
                raise RuleError(message, Span(number, error.column), self.__name__, line) from None
        gone = {rule.left.cls for rule in rules if rule.is_required}
        for index, rule in enumerate(rules):
            if problem := next(self._clashes(rule, rules[:index], gone), None):
                line = lines[rule.line - 1]
                at = Span(rule.line, len(line) - len(line.lstrip()) + 1)
                raise RuleError(problem, at, self.__name__, line)
            yield rule
        if not rules:
            raise RuleError("there is no rule here", Span(1, 1), self.__name__, lines[0])

    def _clashes(self, rule: Rule, earlier: list[Rule], gone: set[type]) -> Iterator[str]:
        for each in [*subterms(rule.left)][1:]:
            if isinstance(each, Make) and each.cls in gone:
                yield f"this rule can never fire: the {each.cls.__name__} in it is rewritten first"
        for other in earlier:
            if other.name == rule.name:
                yield f"the rule on line {other.line} is called {rule.name} too"
            if shadows(other, rule, self.semantics):
                yield f"this rule can never fire: that on line {other.line} takes all that it would"


class Applying:
    """Applies a ruleset to a whole tree, with all its rules but those that are `skipped`."""

    def __init__(self, ruleset: RuleSet, skipped: tuple[str, ...] = ()) -> None:
        self.ruleset, self.skipped = ruleset, skipped

    @property
    def rules(self) -> list[Rule]:
        return self.rules_for({})

    def rules_for(self, options: Mapping[str, Any]) -> list[Rule]:
        return [each for each in self.ruleset.rules(options) if each.name not in self.skipped]

    @property
    def seen(self) -> tuple[type, ...]:
        return tuple(dict.fromkeys(each.root for each in self.rules))

    def without(self, name: str) -> "Applying":
        every = {each.name: each for each in self.ruleset.rules()}
        if name not in every:
            hint = suggestion(name, every) or f"; it has {', '.join(every)}"
            raise SchemaError(f"{self.ruleset.__name__} has no rule {name!r}{hint}")
        if (rule := every[name]).is_required:
            why = f"{self.ruleset.target.name} has no {rule.left.cls.__name__}"
            raise SchemaError(f"{self.ruleset.__name__}.{name} is required, since {why}")
        return Applying(self.ruleset, tuple(sorted({*self.skipped, name})))

    def __call__(self, tree: Node, options: Mapping[str, Any]) -> Any:
        traversal = self.ruleset.traversal(options, self.skipped, current().counting)
        if not tree._bits & traversal.want:
            return tree
        try:
            return traversal.over(tree)
        except RecursionError:
            if not self.ruleset.again:
                raise
            raise SchemaError("its rules rewrite each other's results for ever") from None
