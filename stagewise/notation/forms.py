"""From a template and the fields that it names, to the ways of writing a production."""

import ast
import enum
import itertools
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

from stagewise.framework import FrozenMap, SchemaError
from stagewise.framework.nodes import kinds
from stagewise.framework.nodes.atoms import WORDS
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.shape import REQUIRED, SHAPES
from stagewise.framework.nodes.values import equal
from stagewise.notation.lexer import may_be_keyword
from stagewise.notation.spacing import Draft, spaced
from stagewise.notation.templates import Break, Hole, Option, Pin, Template, template
from stagewise.notation.ways import Compound, Filling, Gap, Leaf, Piece, Place, Series, Way

MOST_WAYS = 1_000  # of one form; each optional part and each list doubles them

_CONTAINERS: dict[type, type] = {kinds.Many: tuple, kinds.SetOf: frozenset, kinds.Table: FrozenMap}


class Part(NamedTuple):
    """A field of a node, or a part of a tuple or record."""

    name: str
    kind: kinds.Kind
    default: Any = REQUIRED


class Choice(NamedTuple):
    """How one stretch of a template may turn out."""

    pieces: tuple[Draft, ...] = ()
    fixed: tuple[tuple[int, Any], ...] = ()
    barred: tuple[tuple[int, Any], ...] = ()


class Spelling(NamedTuple):
    """What forms need to know of their notation."""

    split: Callable[[str], list[str]]  # text into keywords and spaces
    operators: Collection[object]


def ways_of(production: type, text: object, spelling: Spelling) -> tuple[Way, ...]:
    if not isinstance(text, str):
        raise SchemaError("a form is a string")
    parts = [Part(each.name, each.kind, each.default) for each in SHAPES[production].stored]
    return _Form(parts, spelling).ways(template(text))


class _Form:
    def __init__(self, parts: Sequence[Part], spelling: Spelling) -> None:
        self.parts, self.spelling = parts, spelling
        self.used: set[int] = set()

    def ways(self, written: Template) -> tuple[Way, ...]:
        choices = self.choices(written)
        unused = [(n, part) for n, part in enumerate(self.parts) if n not in self.used]
        for _, part in unused:
            if part.default is REQUIRED:
                raise SchemaError(f"it leaves out {{{part.name}}}, which has no default")
        defaults = tuple((n, part.default) for n, part in unused)
        ways = [Way(spaced(each.pieces), each.fixed + defaults, each.barred) for each in choices]
        if not any(way.pieces for way in ways):
            raise SchemaError("it writes nothing")
        return tuple(way for way in ways if way.pieces)

    def choices(self, written: Template) -> list[Choice]:
        stretches = [[*self.stretch(written, n)] for n in range(len(written))]
        if math.prod(map(len, stretches)) > MOST_WAYS:
            raise SchemaError("it has too many optional parts and lists; move some to a child")
        return [
            Choice(*(sum(column, ()) for column in zip(*row, strict=True)))
            for row in itertools.product(*stretches)
        ]

    def stretch(self, written: Template, at: int) -> Iterator[Choice]:
        match written[at]:
            case str(text):
                yield Choice(self.text(text))
            case Break() as line_break:
                yield Choice((line_break,))
            case Pin(name, text):
                n = self.claim(name)
                yield Choice(fixed=((n, _pinned(self.parts[n], text)),))
            case Option() as option:
                yield from self.option(option)
            case Hole() as hole:
                yield from self.hole(hole, _touches_a_word(written, at))

    def text(self, text: str) -> tuple[Piece, ...]:
        return tuple(Gap.SPACE if each.isspace() else each for each in self.spelling.split(text))

    def option(self, option: Option) -> Iterator[Choice]:
        n, before = self.index(option.name), set(self.used)
        absent = _absent(self.parts[n])
        present = self.choices(option.inside)
        if others := self.used - before - {n}:
            lost = self.parts[min(others)].name
            raise SchemaError(f"{{{lost}}} would be lost with the optional part for {option.name}")
        if n in before or n not in self.used:
            self.claim(option.name)
            if type(absent) is not bool:
                raise SchemaError(f"the optional part for {option.name} must write it")
            present = [each._replace(fixed=((n, not absent),)) for each in present]
        yield Choice(fixed=((n, absent),))
        for each in present:
            if not any(equal(value, absent) for _, value in each.fixed):
                yield each._replace(barred=((n, absent),))

    def hole(self, hole: Hole, touches_a_word: bool) -> Iterator[Choice]:
        n = self.claim(hole.name)
        filling = self.filling(self.parts[n], hole)
        if isinstance(filling, Series):
            yield Choice((None,), fixed=((n, filling.cls()),))
        elif isinstance(filling, Leaf):
            # Each operator needs a way of its own for its level, and `{op}{size}` is one word.
            literals = _texts(kinds.options(self.parts[n].kind))
            is_operator = any(word in self.spelling.operators for word, _ in filling.words)
            if is_operator or (touches_a_word and literals):
                words = [*filling.words, ("", "")] if "" in literals else filling.words
                yield from (Choice((word,), fixed=((n, value),)) for word, value in words)
                if len(words) >= len(kinds.options(self.parts[n].kind)):
                    return
                filling = Leaf(filling.nodes, filling.scalars, ())
        yield Choice((Place(n, filling),))

    def filling(self, part: Part, hole: Hole) -> Filling:
        options = kinds.options(part.kind)
        several = [each for each in options if type(each) in _CONTAINERS]
        if several:
            first: Any = several[0]
            kind = kinds.Fixed(tuple(first)) if isinstance(first, kinds.Table) else first.item
            item = self.filling(Part(part.name, kind), Hole("", hole.item, None, False))
            default = (Break(0, False),) if hole.starts_line else (" ",)
            separator = self.separator(default if hole.separator is None else hole.separator)
            return Series(_CONTAINERS[type(first)], item, separator)
        if hole.separator is not None:
            raise SchemaError(f"{part.name} holds {kinds.describe(part.kind)}, which is no list")
        cls, parts = next(filter(None, map(_parts, options)), (None, [Part("0", part.kind)]))
        if hole.item is not None:
            return Compound(cls, _Form(parts, self.spelling).ways(hole.item))
        leaf = _leaf(options)
        if cls and not (leaf.nodes or leaf.scalars):
            example = f"{{{part.name}: {' '.join(['{}'] * len(parts))}}}"
            raise SchemaError(f"say how the parts of {part.name} are written, as in {example}")
        return leaf

    def separator(self, written: Template) -> tuple[Piece, ...]:
        pieces: list[Piece] = []
        for each in written:
            if isinstance(each, Break):
                pieces += [Gap.BLANK, Gap.NEWLINE] if each.blank else [Gap.NEWLINE]
            elif isinstance(each, str):
                pieces += self.text(each)
        return tuple(pieces)

    def index(self, name: str) -> int:
        names = [part.name for part in self.parts]
        if name in names:
            return names.index(name)
        if not name and len(self.used) < len(names):
            return min(set(range(len(names))) - self.used)
        problem = f"there is no field {name!r}" if name else "there is no part left for {}"
        raise SchemaError(problem + suggestion(name, names))

    def claim(self, name: str) -> int:
        n = self.index(name)
        if n in self.used:
            raise SchemaError(f"it has {{{name}}} twice")
        self.used.add(n)
        return n


def _parts(kind: kinds.Kind) -> tuple[type, list[Part]] | None:
    if isinstance(kind, kinds.Fixed):
        return tuple, [Part(str(n), each) for n, each in enumerate(kind.items)]
    if isinstance(kind, kinds.Scalar) and kind.parts:
        return kind.cls, [Part(*each) for each in kind.parts]
    return None


def _leaf(options: Sequence[kinds.Kind]) -> Leaf:
    scalars: set[type] = set()
    words: dict[str, Any] = {}
    for each in options:
        cls: Any = (
            type(each.value) if isinstance(each, kinds.Exactly) else getattr(each, "cls", object)
        )
        if texts := [*filter(may_be_keyword, _texts([each]))]:
            words[texts[0]] = texts[0]
        elif issubclass(cls, enum.Enum):
            words |= {member.name: member for member in cls if may_be_keyword(member.name or "")}
        elif cls in (bool, type(None)):
            words |= {word: value for word, value in WORDS.items() if type(value) is cls}
        elif cls in kinds.SCALARS:
            scalars.add(cls)
    nodes = tuple(each.cls for each in options if isinstance(each, kinds.Child))
    return Leaf(nodes, frozenset(scalars), tuple(words.items()))


def _texts(options: Sequence[kinds.Kind]) -> list[str]:
    return [x.value for x in options if isinstance(x, kinds.Exactly) and type(x.value) is str]


def _touches_a_word(written: Template, at: int) -> bool:
    before, after = (written[at - 1] if at else ""), (*written, "")[at + 1]
    return any(
        isinstance(each, Hole) or (isinstance(each, str) and re.search(edge, each))
        for each, edge in ((before, r"\w$"), (after, r"^\w"))
    )


def _absent(part: Part) -> Any:
    """The value for which an optional part is left out."""
    if part.default is not REQUIRED:
        return part.default
    for value in (None, False, (), frozenset[Any](), FrozenMap[Any, Any]({})):
        if kinds.accepts(part.kind, value):
            return value
    raise SchemaError(f"{part.name} cannot be optional: it has no default, and is never empty")


def _pinned(part: Part, text: str) -> Any:
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        value = dict(_leaf(kinds.options(part.kind)).words).get(text, text)
    if not kinds.accepts(part.kind, value):
        raise SchemaError(f"{part.name} holds {kinds.describe(part.kind)}, not {text}")
    return value
