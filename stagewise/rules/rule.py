"""`Rule`: one line, read and checked against its stages."""

import re
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import suppress
from typing import Any, NamedTuple

from stagewise.framework import Language, Node, SchemaError, SourceError, Span
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.kinds import Child, Kind, Scalar
from stagewise.framework.nodes.shape import SHAPES, lineage
from stagewise.rules.fitting import Left, Misfit, Right, refuse
from stagewise.rules.guards import Guard, Operands
from stagewise.rules.scanner import DEEPEST, TOO_DEEP, Scanner
from stagewise.rules.semantics import IS_CONSTANT, Semantics
from stagewise.rules.terms import Make, Name, Rest, Row, Term, operation, parts_of, subterms
from stagewise.rules.words import CONSTANTS, FUNCTIONS

_NAME = re.compile(r"\s*(\w[\w-]*):\s+(?!=>)")
_FRESH = re.compile(r"\s+fresh\s+(\w+(?:\s*,\s*\w+)*)\s*$")
_MARK = re.compile(r'"(?:[^"\\]|\\.)*+"|=>|(?<!\S)when(?![^\s(!])|[#()\[\]{}]')


class RuleError(SourceError, SchemaError):
    """A rule that is refused. Its text is at fault, and so is the pass that it declares."""

    def __init__(self, message: str, at: Span, owner: str = "", text: str = "") -> None:
        super().__init__(message, at)
        self.owner, self.text = owner, text

    def __str__(self) -> str:
        return f"{self.owner}, line {self.line}: {self.message}\n    {self.text.strip()[:200]}"


class Rule(NamedTuple):
    name: str  # or else its number among the rules
    line: int
    text: str
    left: Make
    right: Term
    condition: Term | None
    fresh: tuple[str, ...]
    holds: Mapping[str, Kind]  # what each name stands for
    several: Set[str]  # the names that stand before `...`
    guards: tuple[Guard, ...]
    conditional: tuple[str, ...]  # the operands that a proof must show to run alike on both sides
    is_required: bool  # it removes its production
    is_closed: bool  # its result fits every field that asks for the nonterminal of its left side

    @property
    def terms(self) -> list[Term]:
        """Every term within its sides and its condition."""
        return [
            x for each in (self.left, self.right, self.condition) if each for x in subterms(each)
        ]


class RuleReader:
    def __init__(
        self, source: Language, target: Language, semantics: Semantics, functions: Mapping[str, Any]
    ) -> None:
        self.source, self.target, self.semantics = source, target, semantics
        for name in functions.keys() & {*FUNCTIONS, *CONSTANTS, IS_CONSTANT}:
            raise SchemaError(f"{name} has a meaning in rules already: rename the function")
        self.functions, self.callable = functions, {*functions, *FUNCTIONS, IS_CONSTANT}
        self.productions = {cls.__name__: cls for x in (source, target) for cls in x.productions}

    def rule(self, text: str, line: int, number: int) -> Rule | None:
        """There is none on a line that has only a comment. A fault is on line 1."""
        marks = dict(self.marks(text))
        text = text[: marks.get("#")].rstrip()
        if not text:
            return None
        try:
            return self.read(text, marks, line, number)
        except Misfit as error:
            word = re.escape(error.word)
            found = [*re.finditer(rf"(?<!\w){word}(?!\w)", text)] if word else []
            column = found[-1].start() if found else len(text) - len(text.lstrip())
            raise SourceError(error.message, Span(1, column + 1)) from None

    def marks(self, text: str) -> Iterator[tuple[str, int]]:
        """Where the first `=>`, each `when` and the comment start, outside brackets and strings."""
        depth, has_arrow = 0, False
        for match in _MARK.finditer(text):
            mark, at = match[0], match.start()
            depth += (mark in "([{") - (mark in ")]}")
            if mark == "#" and self.starts_a_comment(text, at):
                yield mark, at
                return
            if (mark == "=>" and not has_arrow) or (mark == "when" and has_arrow and depth <= 0):
                has_arrow, depth = True, 0
                yield mark, at

    def starts_a_comment(self, text: str, at: int) -> bool:
        """A notation may have a keyword such as `#t`."""
        if not (text[at + 1 : at + 2].strip() and self.source.notation):
            return True
        stages = (stage.notation for stage in (self.source, self.target) if stage.notation)
        return not any(each._lexer.tokens(text, at) for each in stages)

    def read(self, text: str, marks: dict[str, int], line: int, number: int) -> Rule:
        if "=>" not in marks:
            refuse("expected a rule, as in LEFT => RIGHT")
        named, asked = _NAME.match(text), _FRESH.search(text, marks["=>"] + 2)
        start, end = named.end() if named else 0, asked.start() if asked else len(text)
        fresh = tuple(re.findall(r"\w+", asked[1])) if asked else ()
        written = self.side(self.source, text[: marks["=>"]], start, None, lambda name: False)
        left = Left(self.source, self.semantics, written)
        pattern = left.fit(written, Child(lineage(self.source.entry)[-1]), "a left side")
        if not isinstance(pattern, Make):
            refuse("a left side is a node, and not just a name")
        right = Right(self.target, left, self.functions)
        for name in fresh:
            if name in right.holds:
                refuse(f"{name} is bound already, so it cannot be fresh", name)
            right.holds[name] = Scalar(str)
        family, middle = lineage(pattern.cls)[-2], marks.get("when", end)
        written = self.side(self.target, text[:middle], marks["=>"] + 2, family, right.holds.get)
        result = self.result(right, written, pattern.cls)
        self.check_built(pattern, result)
        conditions = left.conditions
        if "when" in marks:
            scanner = self.scanner(text[:end], middle + len("when"))
            conditions.append(_shallow(scanner.whole(scanner.formula)))
        for each in conditions:
            right.check(each)
        while len(conditions) > 1:
            conditions[:2] = [operation("&&", *conditions[:2])]
        is_required = pattern.cls not in self.target._members
        operands = Operands(left, pattern, result, trusting=is_required)
        is_guarded = self.semantics._effects is not None
        guards = tuple(operands.guards()) if is_guarded else ()
        for guard in guards if is_required else ():
            problem = (
                f"this rule {guard.why}, which may have an effect, so it could not always fire"
            )
            refuse(f"{problem}; yet {self.target.name} has no {_name(pattern)}")
        return Rule(
            named[1] if named else str(number), line, " ".join(text[start:].split()), pattern,
            result, next(iter(conditions), None), fresh, right.holds, left.several, guards,
            tuple(filter(operands.is_conditional, operands.names)) if is_guarded else (),
            is_required, _is_closed(pattern.cls, result, right.holds),
        )  # fmt: skip

    def scanner(self, text: str, start: int) -> Scanner:
        return Scanner(text, start, self.productions, self.callable)

    def side(
        self, stage: Language, text: str, start: int, family: type | None,
        is_bound: Callable[[str], object],
    ) -> Term:  # fmt: skip
        """Format 1 is tried first. Plain arithmetic needs no notation, which is slow to load."""
        scanner = self.scanner(text, start)
        is_format_1, plain, error = scanner.is_at_node() or scanner.typo(), None, None
        is_infix = self.semantics._infix and not (is_format_1 or scanner.token == "[")
        try:
            plain = scanner.whole(scanner.formula if is_infix else scanner.pattern)
        except SourceError as first:
            if not stage.notation:
                raise
            error = first
        is_sure = is_bound(plain.text) if isinstance(plain, Name) else is_format_1 or is_infix
        if plain and (is_sure or not stage.notation):
            return _shallow(plain)
        from stagewise.rules.notated import notated

        try:
            return _shallow(notated(stage, self.scanner(text, start), family))
        except SourceError as second:
            if plain:
                return plain
            assert error is not None
            raise (error if is_format_1 or error.column >= second.column else second) from None

    def result(self, right: Right, written: Term, cls: type) -> Term:
        """Most results lie under the same nonterminal, and need no search of the stage."""
        place = f"the place of {cls.__name__}"
        if (above := cls.__bases__[0]) is not Node:
            with suppress(Misfit):
                return right.fit(written, Child(above), place)
        right.is_in_rest = False
        return right.fit(written, self.places_of(cls), place)

    def places_of(self, cls: type) -> Kind:
        """All that some place of such a node could hold. Several nodes can stand for one item."""
        found: list[Kind] = [Child(self.target.entry)] * issubclass(cls, self.source.entry)
        every = [*self.source.productions, *self.target.productions]
        fields = [field for each in every for field in SHAPES[each].branches]
        for field in fields:
            held = [*kinds.node_classes(field.kind)]
            if issubclass(cls, tuple(held)):
                found += map(Child, held)
                found += [field.kind] * field.is_children
        found = [*dict.fromkeys(found)] or [Child(cls)]
        widest = [a for a in found if not any(a != b and kinds.includes(b, a) for b in found)]
        return kinds.AnyOf(tuple(widest))

    def check_built(self, left: Make, right: Term) -> None:
        """A production that the target lacks is rewritten again if it has a shorter tuple."""
        for each in subterms(right):
            if isinstance(each, Make) and each.cls not in self.target._members:
                pairs = zip(each.parts, left.parts, strict=False)
                changed = [(new, old) for new, old in pairs if isinstance(old, Row) and new != old]
                is_shorter = changed and all(_is_shorter(*pair) for pair in changed)
                if not (each.cls is left.cls and is_shorter):
                    refuse(f"{_name(each)} is not in {self.target.name}", _name(each))


def _name(node: Make) -> str:
    return node.cls.__name__


def _is_shorter(new: Term, old: Row) -> bool:
    if not isinstance(new, Row):
        return False
    rests = [[each for each in row.parts if isinstance(each, Rest)] for row in (new, old)]
    return rests[0] in ([], rests[1]) and len(new.parts) - len(rests[0]) < (
        len(old.parts) - len(rests[1])
    )


def _is_closed(cls: type, right: Term, holds: Mapping[str, Kind]) -> bool:
    kind = Child(right.cls) if isinstance(right, Make) else holds.get(getattr(right, "text", ""))
    return bool(kind and len(cls.__bases__) == 1 and kinds.includes(Child(cls.__bases__[0]), kind))


def _shallow(term: Term) -> Term:
    level = [term]
    for _ in range(2 * DEEPEST):
        if not (level := [part for each in level for part in parts_of(each)]):
            return term
    refuse(TOO_DEEP)
