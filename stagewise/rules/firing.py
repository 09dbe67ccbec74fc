"""The code that follows a match: a rule's condition and guards, and the building of its result."""

from collections.abc import Callable, Mapping, Set
from functools import partial
from itertools import islice, product
from typing import Any

from stagewise.framework import Node, SchemaError, Span, fresh
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.constructor import filling, scope
from stagewise.framework.nodes.kinds import Child, Exactly, Kind, Many, Scalar
from stagewise.framework.nodes.shape import SHAPES, Field, intern
from stagewise.framework.nodes.values import nodes_in
from stagewise.rules.fitting import items_of
from stagewise.rules.formulas import Formulas
from stagewise.rules.guards import Guard, may_act, operator_of
from stagewise.rules.matching import Match, indented, when
from stagewise.rules.rule import Rule
from stagewise.rules.terms import (
    Make,
    Name,
    Rest,
    Row,
    Term,
    Value,
    formulas_in,
    is_call,
    names_in,
)

SMALL = 8  # nodes; a larger operand is never repeated, so that code cannot grow exponentially

Ending = Callable[[str], list[str]]  # from a result to the lines that take it


class Firing:
    """Writes the Python that fires one rule, once its left side has matched.

    `conditions` are tested first, and then the lines of `building` make the result. `again` has the
    productions whose new nodes are rewritten in turn.
    """

    def __init__(self, rule: Rule, match: Match, formulas: Formulas, again: Set[type]) -> None:
        self.rule, self.match, self.formulas, self.again = rule, match, formulas, again
        self.semantics, self.of = match.semantics, match.names.of
        self.bound = {**match.bound, **{x: f"_fresh{n}" for n, x in enumerate(rule.fresh)}}
        self.conditions = [*match.equalities]
        self.building: list[str] = []
        self.unsure: set[str] = set()  # the locals whose value a constructor must check
        self.sets: dict[str, str] = {}  # for each new leaf, the code for its set of productions

    def lines(self, ending: Ending) -> list[str]:
        rule = self.rule
        if rule.condition:
            self.conditions.append(self.formulas.code(rule.condition, self.bound))
        self.conditions += map(self.guard, rule.guards)
        self.conditions += [f"({self.bound[x]} := {self.of(fresh)}({x!r}))" for x in rule.fresh]
        one = Child(Node)
        result = self.value(rule.right, Many(one) if isinstance(rule.right, Row) else one)
        span = [f"_span = {self.match.node}.span"] if self.building else []
        body = [*span, *self.building, *ending(result)]
        lines = when(" and ".join(self.conditions), body)
        if rule.condition or any(formulas_in(rule.right)) or self.semantics._words.short:
            return ["try:", *indented(lines), "except _Trapped: pass"]
        return lines

    def guard(self, guard: Guard) -> str:
        test = _is_small if guard.test == "is_small" else getattr(self.semantics, guard.test)
        if not all(
            kinds.is_node(self.rule.holds[x]) and x not in self.rule.several for x in guard.names
        ):
            test = partial(_for_each, test)
        code = f"{self.of(test)}({', '.join([self.bound[name] for name in guard.names])})"
        operators = [(each.cls, operator_of(each, self.semantics)) for each in guard.passing]
        if not operators or any(isinstance(op, Value) for _, op in operators):
            return code
        acts = self.of(self.semantics._acts)
        asked = [
            f"{acts}({self.of(c)}, {self.formulas.code(op, self.bound)})" for c, op in operators
        ]
        return f"(not ({' or '.join(dict.fromkeys(asked))}) or {code})"

    def local(self, expression: str) -> str:
        name = f"_made{len(self.building)}"
        self.building.append(f"{name} = {expression}")
        return name

    def value(self, term: Term, kind: Kind) -> str:
        match term:
            case Make():
                return self.match.nodes.get(term) or self.node(term)
            case Row():
                return _tuple_of([self.value(*each) for each in items_of(term, kind)])
            case Rest(item):
                return self.rest(item, kind)
            case Name() | Value():
                return self.formulas.code(term, self.bound)
        return self.computed(term, kind)

    def computed(self, term: Term, kind: Kind) -> str:
        """The local that holds a formula's value, such as that of `log2(A)`.

        A formula may turn out to have no value, and then the rule does not fire. So formulas are
        computed among the conditions, before any node is built.
        """
        code = self.formulas.code(term, self.bound)
        is_own = is_call(term, self.formulas.functions)
        if is_own and (self.rule.is_required or kinds.accepts(kind, None)):
            name = self.local(code)
        else:
            name = f"_value{len(self.conditions)}"
            self.conditions.append(f"({name} := {code}) is not None")
        if not kinds.is_node(kind):
            if is_own or not self.semantics._words.width or kind != Scalar(int):
                self.check(name, kind)
            return name
        if constant := self.semantics._constant:
            made = f"{self.of(constant)}({name}, span=_span)"
            name = self.local(f"{made} if _type({name}) is _int else {name}")
        self.unsure.add(name)
        return name

    def check(self, name: str, kind: Kind) -> None:
        words = frozenset([each.value for each in kinds.options(kind) if isinstance(each, Exactly)])
        fits = f"_type({name}) is _str and {name} in {self.of(words)}"
        if isinstance(kind, Scalar) and not kind.parts:
            fits = f"_type({name}) is {self.of(kind.cls)}"
        checked = self.of(partial(_checked, self.rule.line, kind))
        self.building.append(f"if not ({fits}): {name} = {checked}({name})")

    def rest(self, item: Term, kind: Kind) -> str:
        names = [name for name in names_in(item) if name in self.rule.several]
        if isinstance(item, Name):
            return f"*{self.bound[item.text]}"
        bound = self.bound | {name: f"_item{n}" for n, name in enumerate(names)}
        lists = [self.bound[name] for name in names]
        if len(lists) > 1:
            self.conditions.append(" == ".join([f"_len({each})" for each in lists]))
        items = "".join([f"{bound[name]}, " for name in names])
        return f"*[{self.nested(item, kind, bound)} for {items} in _zip({', '.join(lists)})]"

    def nested(self, term: Term, kind: Kind, bound: Mapping[str, str]) -> str:
        """The code that builds an item before `...`.

        It stands in a comprehension, so it must be one expression, and calls the checked
        constructors.
        """
        if isinstance(term, Row):
            return _tuple_of([self.nested(*each, bound) for each in items_of(term, kind)])
        span, constant = f"{self.match.node}.span", self.semantics._constant
        if not isinstance(term, Make):
            code = self.formulas.code(term, bound, is_part=True)
            if constant and kinds.is_node(kind) and is_call(term, self.formulas.functions):
                return f"{self.of(_as_node)}({code}, {self.of(constant)}, {span})"
            return code
        fields = zip(SHAPES[term.cls].fields, term.parts, strict=True)
        given = {field.name: self.nested(part, field.kind, bound) for field, part in fields if part}
        made = self.call(term.cls, given, span)
        return f"_again({made})" if term.cls in self.again else made

    def call(self, cls: type, given: Mapping[str, str], span: str) -> str:
        return f"{self.of(cls)}({''.join([f'{k}={v}, ' for k, v in given.items()])}span={span})"

    def node(self, term: Make) -> str:
        shape = SHAPES[term.cls]
        fields = zip(shape.fields, term.parts, strict=True)
        given = {field.name: self.value(part, field.kind) for field, part in fields if part}
        if term.cls is self.semantics._constant:
            self.check_constant(term.parts[0], given, shape.fields[0])
        unsure = {"", *self.unsure}
        fits = all(x.is_child and given.get(x.name, "") not in unsure for x in shape.branches)
        # Rules that rewrite their own results are seldom hot, so they call the constructor, which
        # is less code to compile.
        if fits and not self.again:
            name = self.unchecked(term.cls, given, self.span(term))
        else:
            name = self.local(self.call(term.cls, given, self.span(term)))
        return self.local(f"_again({name})") if term.cls in self.again else name

    def check_constant(self, number: Term, given: dict[str, str], field: Field) -> None:
        words = self.semantics._words
        is_own = is_call(number, self.formulas.functions)
        if words.width and (is_own or (words.short and not isinstance(number, Name))):
            given[field.name] = self.local(f"{self.of(words.fitted)}({given[field.name]})")

    def unchecked(self, cls: type, given: Mapping[str, str], span: str) -> str:
        """Build a node in line, without the checks of its constructor, and give its local."""
        shape = SHAPES[cls]
        values = {x.name: given.get(x.name) or self.of(x.default) for x in shape.stored}
        bits = own = self.of(intern(shape.bits))
        if shape.branches:
            below = " | ".join([self.set_of(values[each.name]) for each in shape.branches])
            known, bits = self.of(scope(shape)["_with_own"]), "_set"
            self.building += [
                f"try: _set = {known}[{below}]",
                f"except KeyError: _set = {known}[{below}] = _intern({own} | {below})",
            ]
        name = f"_made{len(self.building)}"
        allocate = self.of(scope(shape)["_allocate"])
        self.building += filling(values, bits, span, name, allocate, self.of(cls))
        if not shape.branches:
            self.sets[name] = own
        return name

    def set_of(self, node: str) -> str:
        return self.sets.get(node, f"{node}._bits")

    def span(self, new: Make) -> str:
        """The code for a new node's span: that of the matched node which is most like it.

        So a division that a rule rebuilds still traps at the line of the original.
        """
        plain = self.semantics._configured({})  # an overflow is not a trap that a rule must keep

        def likeness(old: Make) -> tuple[bool, ...]:
            is_same = old.cls is new.cls and operator_of(old, plain) == operator_of(new, plain)
            both_act = old.cls is new.cls and may_act(old, plain) and may_act(new, plain)
            return both_act and old.parts[-1:] == new.parts[-1:], is_same, both_act

        path = self.match.nodes.get(max([self.rule.left, *self.match.nodes], key=likeness))
        return f"{path}.span" if path else "_span"


def _tuple_of(items: list[str]) -> str:
    return f"({''.join([f'{each}, ' for each in items])})"


def _as_node(value: Any, constant: type, span: Span | None) -> Any:
    return constant(value, span=span) if type(value) is int else value


def _is_small(node: Node) -> bool:
    return not any(islice(node.walk(), SMALL, None))


def _for_each(test: Callable[..., bool], *values: Any) -> bool:
    return all(test(*nodes) for nodes in product(*map(nodes_in, values)))


def _checked(line: int, kind: Kind, value: Any) -> Any:
    value = tuple(value) if type(value) is list else value
    if not kinds.accepts(kind, value):
        found = f"{type(value).__name__} {value!r:.100}"
        raise SchemaError(f"the rule on line {line} computed {found}, not {kinds.describe(kind)}")
    return value
