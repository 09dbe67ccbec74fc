"""Checks each term of a rule against the field that it stands in, and says what its names hold."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

from stagewise.framework import Language, SourceError
from stagewise.framework.nodes import atoms, kinds
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.kinds import Child, Exactly, Fixed, Kind, Many, Scalar
from stagewise.framework.nodes.shape import REQUIRED, SHAPES, Field
from stagewise.rules.semantics import IS_CONSTANT, Semantics
from stagewise.rules.terms import (
    Call,
    Formula,
    Make,
    Name,
    Operation,
    Rest,
    Row,
    Term,
    Value,
    is_call,
    mapped,
    names_in,
    operation,
    parts_of,
    subterms,
)
from stagewise.rules.words import CONSTANTS, FUNCTIONS

INT = Scalar(int)
_CAPITAL = re.compile(r"[A-Z][0-9]*")


class Misfit(SourceError):
    """A term that does not fit its place. The message points at `word` in the rule's line."""

    word = ""


def refuse(message: str, word: str = "") -> NoReturn:
    error = Misfit(message)
    error.word = word
    raise error


def items_of(row: Row, kind: Kind, place: str = "this place") -> Iterable[tuple[Term, Kind]]:
    """Each item of a row with its own kind, where the whole row must be of `kind`."""
    has_rest = Rest in map(type, row.parts)
    for option in kinds.options(kind):
        if isinstance(option, Many):
            return [(each, option.item) for each in row.parts]
        if isinstance(option, Fixed) and len(option.items) == len(row.parts) and not has_rest:
            return zip(row.parts, option.items, strict=True)
    refuse(f"{place} holds {kinds.describe(kind)}, not a tuple of {len(row.parts)}")


class Side:
    """What both sides have in common. `holds` has the kind of each name."""

    def __init__(self, stage: Language, semantics: Semantics) -> None:
        self.stage, self.semantics, self.constant = stage, semantics, semantics._constant
        self.members = stage._members
        self.holds: dict[str, Kind] = {}
        self.several: set[str] = set()  # the names that stand before `...`
        self.is_in_rest = False

    def fit(self, term: Term, kind: Kind, place: str) -> Term:
        if Child in map(type, kinds.options(kind)):
            term = self.operand(term, kind)
        match term:
            case Name():
                return self.name(term, kind, place)
            case Make():
                return self.node(term, kind, place)
            case Row():
                return self.row(term, kind, place)
            case Value(value) if not kinds.accepts(kind, value):
                problem = f"{place} holds {kinds.describe(kind)}, not {atoms.spell(value)[:100]}"
                refuse(problem + self.lack_of_constant(kind) * (type(value) is int))
            case Operation() | Call():
                return self.formula(term, kind, place)
        return term

    def name(self, name: Name, kind: Kind, place: str) -> Term:
        raise NotImplementedError

    def formula(self, term: Formula, kind: Kind, place: str) -> Term:
        raise NotImplementedError

    def is_constant(self, term: Term) -> bool:
        """Whether a name or an operation that stands for a node means a constant."""
        raise NotImplementedError

    def lack_of_constant(self, kind: Kind) -> str:
        """The hint for a number that stands where a node belongs, and cannot be made into one."""
        is_lacking = not self.constant and Child in map(type, kinds.options(kind))
        return f"; the `Semantics` of {self.stage.name} declares no `constant`" * is_lacking

    def operand(self, term: Term, kind: Kind) -> Term:
        """Where a node belongs, a number is a constant, and an operator is its production."""
        is_number = isinstance(term, Value) and type(term.value) is int
        is_built = isinstance(term, Make) and term.cls is self.constant
        is_plain = not (is_built or kinds.accepts(kind, 0))
        if self.constant and is_plain and (is_number or self.is_constant(term)):
            return self.wrapped(self.constant, self.computed(term))
        return self.spelled(term) if isinstance(term, Operation) else term

    def spelled(self, term: Operation) -> Term:
        operator, *operands = term.parts
        for cls, fixed in self.semantics._infix.items():
            first, *others = SHAPES[cls].fields
            if fixed and operator == Value(fixed):
                return Make(cls, tuple(operands))
            is_known = not isinstance(operator, Value) or kinds.accepts(first.kind, operator.value)
            if is_known and not fixed and len(others) == len(operands):
                return Make(cls, term.parts)
        return term

    def operands(self, term: Term) -> list[Term] | None:
        """The operands of a constant or an operator, or `None` for any other term."""
        infix = self.semantics._infix
        if isinstance(term, Make) and (term.cls is self.constant or infix.get(term.cls)):
            return parts_of(term)
        is_operator = isinstance(term, Operation) or getattr(term, "cls", None) in infix
        return parts_of(term)[1:] if is_operator else None

    def computed(self, term: Term) -> Term:
        """Nodes of constants and operators, such as the `A + 1` of `x < A + 1`, as one formula."""
        if not isinstance(term, Make):
            return mapped(term, self.computed)
        parts = [self.computed(each) for each in term.parts if each]
        fixed = self.semantics._infix.get(term.cls)
        if term.cls is self.constant:
            return parts[0]
        return operation(fixed, *parts) if fixed else Operation(tuple(parts))

    def wrapped(self, cls: type, term: Term) -> Make:
        return Make(cls, (term, *[None] * (len(SHAPES[cls].fields) - 1)))

    def node(self, term: Make, kind: Kind, place: str) -> Make:
        cls, name = term.cls, term.cls.__name__
        if cls not in self.members:
            refuse(f"{name} is not in {self.stage.name}", name)
        if not kinds.includes(kind, Child(cls)):
            refuse(f"{place} holds {kinds.describe(kind)}, not {name}", name)
        parts = [
            part and self.fit(part, self.kind_of(cls, each, part), f"{name}.{each.name}")
            for each, part in zip(SHAPES[cls].fields, term.parts, strict=True)
        ]
        if cls is self.constant:
            self.check_width(parts[0])
        return Make(cls, tuple(parts))

    def check_width(self, number: Term | None) -> None:
        width = self.semantics._words.width
        n = getattr(number, "value", None)
        if width and type(n) is int and not -1 << width - 1 <= n < 1 << width - 1:
            text = atoms.spell(n)[:100]
            refuse(f"{text} does not fit in a signed word of {width} bits", text)

    def kind_of(self, cls: type, field: Field, part: Term) -> Kind:
        """The kind against which a part is checked.

        A stage may narrow a field, as to fewer operators. Whether a name's value fits that is known
        only when the rule fires, so a name is checked here against the field as it was declared.
        """
        return field.kind if isinstance(part, Name | Row) else self.stage._kind_of(cls, field)

    def row(self, term: Row, kind: Kind, place: str) -> Row:
        return Row(tuple([self.item(*each, place) for each in items_of(term, kind, place)]))

    def item(self, term: Term, kind: Kind, place: str) -> Term:
        if not isinstance(term, Rest):
            return self.fit(term, kind, f"an item of {place}")
        if self.is_in_rest:
            refuse("one `...` cannot lie within another", "...")
        self.is_in_rest = True
        item = self.item(term.item, kind, place)
        self.is_in_rest = False
        if not self.several.intersection(names_in(item)):
            refuse("what comes before `...` needs a name that has `...` on the left", "...")
        return Rest(item)


class Left(Side):
    """Checks a left side, and notes what each of its names can hold.

    A formula cannot be matched, so `x + INT_MAX` is read as `x + A when A == INT_MAX`.
    """

    def __init__(self, stage: Language, semantics: Semantics, whole: Term) -> None:
        super().__init__(stage, semantics)
        self.conditions: list[Term] = []
        self.plain = {e.text for e in subterms(whole) if isinstance(e, Name) and not e.variable}

    def is_constant(self, term: Term) -> bool:
        if isinstance(term, Name):
            return bool(_CAPITAL.fullmatch(term.text))
        has_call = any(isinstance(each, Call) for each in subterms(term))
        is_closed = not names_in(term) and self.operands(term) is not None
        return isinstance(term, Call) or (has_call and is_closed)

    def name(self, name: Name, kind: Kind, place: str) -> Term:
        text = f"_ {len(self.holds)}" if name.text == "_" else name.text
        if name.variable and text in self.plain:  # as for the second x of (let ([x e]) x)
            return self.node(self.wrapped(name.variable, Name(text)), kind, place)
        if text in self.holds and (self.is_in_rest or text in self.several):
            refuse(f"{text} has `...`, so it can stand only once on the left", text)
        known = self.holds.setdefault(text, kind)
        if kinds.includes(known, kind):
            self.holds[text] = kind
        elif not kinds.includes(kind, known):
            refuse(f"{text} cannot be {kinds.describe(known)} and {kinds.describe(kind)}", text)
        if self.is_in_rest:
            self.several.add(text)
        return Name(text)

    def formula(self, term: Formula, kind: Kind, place: str) -> Term:
        if self.is_in_rest or any(kinds.node_classes(kind)):
            refuse(f"{place} holds {kinds.describe(kind)}, and a formula cannot match that")
        name = self.name(Name("_"), kind, place)
        self.conditions.append(operation("==", name, term))
        return name

    def row(self, term: Row, kind: Kind, place: str) -> Row:
        if sum(isinstance(each, Rest) for each in term.parts) > 1:
            refuse("a tuple on the left has at most one `...`", "...")
        return super().row(term, kind, place)


class Right(Side):
    """Checks a right side, which may use the productions of both the source and the target.

    `RuleReader.check_built` later refuses those that would be left in the target's tree.
    """

    def __init__(
        self, stage: Language, left: Left, functions: Mapping[str, Any], fresh: Iterable[str]
    ) -> None:
        super().__init__(stage, left.semantics)
        self.members |= left.members
        self.holds, self.several, self.functions = dict(left.holds), left.several, functions
        for name in fresh:
            if name in self.holds:
                refuse(f"{name} is bound already, so it cannot be fresh", name)
            self.holds[name] = Scalar(str)

    def is_constant(self, term: Term) -> bool:
        match term:
            case Name(text):
                return self.holds.get(text) == INT
            case Call(function):
                return function not in self.functions
            case Value(value):
                return type(value) is int
        operands = self.operands(term)
        return operands is not None and all(map(self.is_constant, operands))

    def name(self, name: Name, kind: Kind, place: str) -> Term:
        held = self.held(name.text)
        if name.text in self.several and not self.is_in_rest:
            refuse(f"{name.text} has `...` on the left, so it needs them here too", name.text)
        if kinds.includes(kind, held):
            return Name(name.text)
        if name.variable:
            return self.node(self.wrapped(name.variable, Name(name.text)), kind, place)
        problem = f"{place} holds {kinds.describe(kind)}"
        hint = self.lack_of_constant(kind) * (held == INT)
        refuse(f"{problem}, but {name.text} is {kinds.describe(held)}{hint}", name.text)

    def held(self, text: str) -> Kind:
        if text not in self.holds:
            hint = suggestion(text, [*self.holds, *CONSTANTS, *FUNCTIONS, *self.functions])
            refuse(f"{text[:100]} is not bound by the left side{hint}", text)
        return self.holds[text]

    def node(self, term: Make, kind: Kind, place: str) -> Make:
        for field, part in zip(SHAPES[term.cls].fields, term.parts, strict=True):
            if part is None and field.default is REQUIRED:
                refuse(f"{term.cls.__name__}.{field.name} is missing", term.cls.__name__)
        return super().node(term, kind, place)

    def formula(self, term: Formula, kind: Kind, place: str) -> Term:
        is_own = is_call(term, self.functions)
        if not is_own and not any(isinstance(x, Scalar | Exactly) for x in kinds.options(kind)):
            hint = self.lack_of_constant(kind)
            refuse(f"{place} holds {kinds.describe(kind)}, not a number{hint}")
        self.check(term)
        return term

    def check(self, term: Term, takes_any: bool = False) -> None:
        """Refuse a formula that could not be computed when the rule fires.

        Its names must hold plain values, except that a function from Python may be given any.
        """
        self.check_width(term)
        match term:
            case Operation((operator, *operands)):
                if getattr(operator, "value", "") not in ("==", "!=", "!", "&&", "||", "?"):
                    self.check_numbers(operands)
            case Name(text):
                held = kinds.options(self.held(text))
                is_list = text in self.several and not self.is_in_rest
                is_plain = not is_list and all(isinstance(x, Scalar | Exactly) for x in held)
                if not (takes_any or is_plain):
                    hint = "; a capital stands for a constant" * bool(self.constant)
                    refuse(f"{text} has no value when the rule fires{hint}", text)
            case Call(function, arguments) if function not in self.functions:
                if function in CONSTANTS and not self.semantics._words.width:
                    refuse(f"{self.stage.name} has no `width`, so no {function}", function)
                if function not in CONSTANTS and len(arguments) != 1:
                    refuse(f"{function} takes one argument", function)
                if function in FUNCTIONS:
                    self.check_numbers(arguments)
        is_open = is_call(term, (*self.functions, IS_CONSTANT))
        for part in getattr(term, "parts", ()):
            self.check(part, takes_any=is_open)

    def check_numbers(self, operands: Iterable[Term]) -> None:
        for each in operands:
            held = self.holds.get(each.text, INT) if isinstance(each, Name) else INT
            for kind in [Exactly(each.value)] if isinstance(each, Value) else kinds.options(held):
                option = Scalar(type(kind.value)) if isinstance(kind, Exactly) else kind
                if isinstance(option, Scalar) and not issubclass(option.cls, int | float):
                    refuse("only numbers can be ordered, or computed with")
