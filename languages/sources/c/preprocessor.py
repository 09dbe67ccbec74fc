"""The directives. No file is ever opened: the headers are built in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice

from stagewise import SourceError
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.sources.c.conditions import holds
from stagewise.languages.sources.c.headers import HEADERS
from stagewise.languages.sources.c.macros import SPENT, Lines, Macros
from stagewise.languages.sources.c.parser import INCLUDE
from stagewise.languages.sources.c.subset import Refusals, unsupported
from stagewise.languages.sources.c.tokens import (
    HASH,
    NAME,
    NUMBER,
    STRAY,
    STRING,
    Token,
    expected,
    lex,
    lines,
    quoted,
)
from stagewise.languages.sources.limits import NESTING, TOO_DEEP

# The last four are defined as themselves only so that `#ifdef` finds them. `Macros` expands
# `__LINE__`, and the parser refuses the other three.
_PREDEFINED = """__STDC__ 1
    __STDC_HOSTED__ 1
    __STDC_VERSION__ 201710L
    __LINE__ __LINE__
    __FILE__ __FILE__
    __DATE__ __DATE__
    __TIME__ __TIME__"""
_CONDITIONALS = ("if", "ifdef", "ifndef", "elif", "else", "endif")
_DIRECTIVES = (*_CONDITIONALS, "define", "undef", "include", "error", "pragma")


def preprocess(text: str, defines: Mapping[str, object], refusals: Refusals) -> Iterator[Token]:
    """The text is read only as far as its tokens are asked for. `_Pragma("...")` is ignored."""
    macros = Macros(lex(text))
    for line in lines(_PREDEFINED):
        macros.define(line)
    for name, body in defines.items():
        _define(name, str(body), macros)
    taken = _Directives(macros, refusals).obey(lines(text))
    tokens = chain.from_iterable(macros.expand(line, taken) for line in taken)
    for token in tokens:
        if token.value == "_Pragma":
            operand = list(islice(tokens, 3))
            if [t.type if t.type == STRING else t.value for t in operand] != ["(", STRING, ")"]:
                raise expected("a string in parentheses", [token, *operand], 1)
        else:
            if token.type == SPENT:
                token.type = NAME
            yield token


def _define(name: str, body: str, macros: Macros) -> None:
    """Define a macro from `defines` or a header. An error names it, since it has no source line."""
    try:
        line = [token for each in lines(f"define {name} {body}") for token in each]
        if _macro_name(line) != name.partition("(")[0]:
            raise SourceError("that is not the name of a macro")
        macros.defined.pop(line[1].value, None)
        macros.define(line[1:])
    except SourceError as error:
        raise SourceError(f"in the definition of {name!r}: {error.message}") from None


@dataclass
class _Conditional:
    opening: Token
    settled: bool  # no later group of it can be taken
    taking: bool = False
    has_else: bool = False


class _Directives:
    def __init__(self, macros: Macros, refusals: Refusals) -> None:
        self.macros, self.refusals = macros, refusals
        self.open: list[_Conditional] = []
        self.included: set[str] = set()

    @property
    def taking(self) -> bool:
        return not self.open or self.open[-1].taking

    def obey(self, source: Lines) -> Lines:
        """The lines of text that are taken."""
        for line in source:
            if line[0].value not in HASH:
                if self.taking:
                    yield line
            elif len(line) > 1 and line[1].value in _CONDITIONALS:
                self.conditional(line[1:])
                if len(self.open) > NESTING:
                    raise SourceError(TOO_DEEP, line[1].span)
            elif len(line) > 1 and self.taking:
                yield from self.directive(line[1:])
        if self.open:
            opening = self.open[-1].opening
            raise SourceError(f"this #{opening.value} has no #endif", opening.span)

    def conditional(self, line: list[Token]) -> None:
        word = line[0]
        if word.value.startswith("if"):
            self.open.append(_Conditional(word, settled=not self.taking))
        elif not self.open:
            raise SourceError(f"this #{word.value} has no #if", word.span)
        group = self.open[-1]
        if word.value == "endif":
            self.open.pop()
        elif group.has_else:
            raise SourceError(f"#{word.value} cannot follow #else", word.span)
        else:
            group.has_else = word.value == "else"
            group.taking = not group.settled and (group.has_else or self.test(line))
            group.settled |= group.taking

    def test(self, line: list[Token]) -> bool:
        if line[0].value in ("if", "elif"):
            return holds(line[0], line[1:], self.macros)
        return (_macro_name(line) in self.macros.defined) == (line[0].value == "ifdef")

    def directive(self, line: list[Token]) -> Lines:
        """Obey a directive other than a conditional, and give the lines that take its place.

        `#define` and `#undef` give an empty line, so that a macro's name before the directive and a
        `(` after it do not make a call.
        """
        word = line[0]
        if word.type == STRAY:
            raise expected("a directive", line, 0)
        match word.value:
            case "define":
                _macro_name(line)
                self.macros.define(line[1:])
                yield []
            case "undef":
                self.macros.defined.pop(_macro_name(line), None)
                yield []
            case "include":
                yield self.include(line)
            case "error":
                raise SourceError(f"#{_spelled(line)}", word.span)
            case "pragma":
                pass
            case name if name in ("line", "warning") or word.type == NUMBER:
                directive = "#line" if word.type == NUMBER else f"#{name}"
                self.refusals.add(unsupported(directive, word.span))
            case name:
                hint = suggestion(name, _DIRECTIVES)
                raise SourceError(f"unknown directive {quoted(word)}{hint}", word.span)

    def include(self, line: list[Token]) -> list[Token]:
        header = line[1:]
        if header and header[0].type == NAME:
            header = self.macros.expand(header)
        if not header or header[0].type == STRAY:
            raise expected("a header, such as <stdio.h>", line[:1] + header, 1)
        file = (name := _spelled(header))[1:-1]
        if file not in HEADERS or name not in (f"<{file}>", f'"{file}"'):
            advice = f"the headers are {', '.join(f'<{each}>' for each in HEADERS)}"
            self.refusals.add(unsupported(f"#include {name}", header[0].span, advice))
            return []
        if file in self.included:
            return []
        self.included.add(file)
        for macro, body in HEADERS[file].macros.items():
            _define(macro, body, self.macros)
        return [Token(INCLUDE, f"<{file}>", line[0].span)]


def _macro_name(line: list[Token]) -> str:
    if len(line) < 2 or line[1].type != NAME or line[1].value == "defined":
        raise expected("the name of a macro", line, 1)
    return line[1].value


def _spelled(tokens: list[Token]) -> str:
    text = "".join([" " * token.spaced + token.value for token in tokens]).strip()
    return "".join(filter(str.isprintable, text[:200]))
