"""The left sides of one production's rules, as one decision tree."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Exactly, Kind
from stagewise.framework.nodes.shape import SHAPES
from stagewise.framework.nodes.values import equal
from stagewise.rules.fitting import items_of
from stagewise.rules.formulas import Globals
from stagewise.rules.semantics import Semantics
from stagewise.rules.terms import Make, Name, Rest, Row, Term, Value

MOST_ARMS = 4  # in a chain of comparisons; a longer chain becomes a look-up in a table


class Test(NamedTuple):
    """A test that `subject` equals `value` or, if there is no `value`, that it is true.

    Both are Python expressions, such as `_type(left)` and `_the_Const`.
    """

    subject: str
    value: str = ""
    needs: frozenset[str] = frozenset()  # the subjects that must be tested before this one

    def __str__(self) -> str:
        return f"{self.subject} == {self.value}" if self.value else self.subject


class Match:
    """The tests of one left side, and an expression for each of its names and nodes."""

    def __init__(self, semantics: Semantics, names: Globals) -> None:
        self.semantics, self.names = semantics, names
        self.tests: list[Test] = []
        self.bound: dict[str, str] = {}
        self.nodes: dict[Make, str] = {}
        self.equalities: list[str] = []
        self.preparing: list[str] = []  # lines that may come before any test
        names |= {"_equal": equal, "_negated": semantics._negated}
        # A field is in a local of its name, which may hide a built-in.
        names |= {"_all": all, "_int": int, "_len": len, "_str": str, "_zip": zip}

    def root(self, left: Make, node: str) -> "Match":
        """Add the tests of a whole left side, for the node in the local that `node` names.

        The traversal has already put each field that holds nodes into a local of the field's name.
        """
        self.node = node
        for field, part in zip(SHAPES[left.cls].fields, left.parts, strict=True):
            path = field.name if field.holds_nodes else f"{node}.{field.name}"
            self.add(part, path, field.kind, frozenset())
        return self

    def test(self, subject: str, value: str, needs: frozenset[str]) -> frozenset[str]:
        self.tests.append(Test(subject, value, needs))
        return needs | {subject}

    def add(self, term: Term | None, path: str, kind: Kind, needs: frozenset[str]) -> None:
        match term:
            case Name(text) if text in self.bound:
                self.equalities.append(f"_equal({self.bound[text]}, {path})")
            case Name(text):
                self.bound[text] = path
            case Value(value) if _is_plain(kind):
                self.test(path, self.names.of(value), needs)
            case Value(value):
                self.test(f"_equal({path}, {self.names.of(value)})", "", needs)
            case Make(cls, parts) if cls is self.semantics._constant and not any(parts[1:]):
                self.constant(cls, parts[0], path, needs)
            case Make(cls, parts):
                self.nodes.setdefault(term, path)
                needs = self.test(f"_type({path})", self.names.of(cls), needs)
                for field, part in zip(SHAPES[cls].fields, parts, strict=True):
                    self.add(part, f"{path}.{field.name}", field.kind, needs)
            case Row():
                self.row(term, path, kind, needs)

    def constant(self, cls: type, number: Term, path: str, needs: frozenset[str]) -> None:
        field, negation = SHAPES[cls].fields[0], self.semantics._negation
        other = f"_negated({path}) if _type({path}) is {self.names.of(negation)} else None"
        is_one = f"_type({path}) is {self.names.of(cls)}"
        value = f"({path}.{field.name} if {is_one} else {other if negation else None})"
        if path.isidentifier() and path != "_item":
            self.preparing.append(f"_value_of_{path} = {value}")
            value = f"_value_of_{path}"
        self.add(number, value, field.kind, self.test(f"{value} is not None", "", needs))

    def row(self, row: Row, path: str, kind: Kind, needs: frozenset[str]) -> None:
        items = row.parts
        if len(kinds.options(kind)) > 1:
            needs = self.test(f"_type({path})", "_tuple", needs)
        at = next((n for n, each in enumerate(items) if isinstance(each, Rest)), len(items))
        if at == len(items):
            needs = self.test(f"_len({path})", str(at), needs)
        elif len(items) > 1:
            needs = self.test(f"_len({path}) >= {len(items) - 1}", "", needs)
        for n, (item, held) in enumerate(items_of(row, kind)):
            if isinstance(item, Rest):
                self.rest(item.item, f"{path}[{n}:{n + 1 - len(items) or ''}]", held, needs)
            else:
                self.add(item, f"{path}[{n if n < at else n - len(items)}]", held, needs)

    def rest(self, item: Term, path: str, kind: Kind, needs: frozenset[str]) -> None:
        each = Match(self.semantics, self.names)
        each.add(item, "_item", kind, needs)
        if each.tests:
            tests = " and ".join(map(str, each.tests))
            self.test(f"_all([{tests} for _item in {path}])", "", needs)
        for name, inner in each.bound.items():
            self.bound[name] = (
                path if inner == "_item" else f"_tuple([{inner} for _item in {path}])"
            )


def _is_plain(kind: Kind) -> bool:
    """Whether `==` tells its values apart, as it does not 1 and `True`, or 0.0 and -0.0."""
    options = kinds.options(kind)
    classes = {type(x.value) if isinstance(x, Exactly) else x[0] for x in options}
    return classes <= {int, str, bytes, type(None)}


class Case(NamedTuple):
    tests: Sequence[Test]  # those that are still to be made
    lines: list[str]  # they return, unless the rule does not fire after all
    preparing: Sequence[str] = ()


def decision_tree(cases: Sequence[Case], names: Globals) -> list[str]:
    """The lines that run each case whose tests hold, in order, until one returns.

    A few cases are simply tried in turn. For more, a tree of tests first sets a bit for each case
    that fits. The bits keep the order, so the tree may test in any order, and holds no case twice.
    """
    lines = [*dict.fromkeys([line for each in cases for line in each.preparing])]
    count = max([n for n, each in enumerate(cases, 1) if each.tests], default=0)
    if count > MOST_ARMS:
        many, cases = cases[:count], cases[count:]
        marking = [Case(each.tests, [f"_fits |= {1 << n:#x}"]) for n, each in enumerate(many)]
        trying = ["_arm = (_fits & -_fits).bit_length()", *_halves([x.lines for x in many], 1)]
        lines += ["_fits = 0", *_decide(marking, names, frozenset())]
        lines += when("_fits", [*trying, "_fits &= _fits - 1"], "while")
    return [*lines, *(line for each in cases for line in _alone(each))]


def _alone(case: Case) -> list[str]:
    return when(" and ".join(map(str, case.tests)), case.lines)


def _decide(cases: Sequence[Case], names: Globals, done: frozenset[str]) -> Iterator[str]:
    """The lines that test these cases, starting with the subject that most of them ask about."""
    while cases:
        ready = [{x.subject: x.value for x in each.tests if x.needs <= done} for each in cases]
        subject, count = max(
            Counter(chain(*ready)).items(), key=lambda pair: pair[1], default=("", 0)
        )
        if count < 2:
            yield from (line for each in cases for line in _alone(each))
            return
        arms: dict[str, list[Case]] = {}
        for case, asked in zip(cases, ready, strict=True):
            if subject in asked:
                rest = [test for test in case.tests if test.subject != subject]
                arms.setdefault(asked[subject], []).append(Case(rest, case.lines))
        bodies = {value: [*_decide(arm, names, done | {subject})] for value, arm in arms.items()}
        yield from _switch(subject, bodies, names)
        cases = [case for case, asked in zip(cases, ready, strict=True) if subject not in asked]


def _switch(subject: str, arms: Mapping[str, list[str]], names: Globals) -> Iterator[str]:
    if len(arms) == 1:
        [(value, lines)] = arms.items()
        yield from when(str(Test(subject, value)), lines)
    elif len(arms) <= MOST_ARMS:
        yield f"_subject = {subject}"
        for n, (value, lines) in enumerate(arms.items()):
            yield from when(f"_subject == {value}", lines, "elif" if n else "if")
    else:
        table = {eval(value, {"_tuple": tuple, **names}): n for n, value in enumerate(arms, 1)}
        yield from when(f"_arm := {names.of(table)}.get({subject})", _halves([*arms.values()], 1))


def _halves(arms: list[list[str]], first: int) -> list[str]:
    if len(arms) == 1:
        return arms[0]
    half = len(arms) // 2
    low = when(f"_arm < {first + half}", _halves(arms[:half], first))
    return [*low, "else:", *indented(_halves(arms[half:], first + half))]


def when(condition: str, lines: list[str], keyword: str = "if") -> list[str]:
    return [f"{keyword} {condition}:", *indented(lines)] if condition else lines


def indented(lines: list[str]) -> list[str]:
    return [f" {line}" for line in lines]
