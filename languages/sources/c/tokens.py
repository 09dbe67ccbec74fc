"""Text to preprocessing tokens, each with its place in the user's file."""

import re
from dataclasses import dataclass

from stagewise import SourceError, Span
from stagewise.framework.characters import unexpected
from stagewise.languages.sources.c.nesting import Nesting
from stagewise.languages.sources.limits import NESTING

# The kinds of token. Where pycparser has the same kind, this is its name for it.
NAME, NUMBER, CHARACTER, STRING = "ID", "INT_CONST_DEC", "CHAR_CONST", "STRING_LITERAL"
PUNCTUATOR, STRAY = "PUNCTUATOR", "STRAY"

_TRIGRAPHS = dict(zip("=/'()!<>-", "#\\^[]|{}~", strict=True))
_DIGRAPHS = {"<%": "{", "%>": "}", "<:": "[", ":>": "]", "%:": "#", "%:%:": "##"}
_BREAK = re.compile(r"\n|\\[ \t]*\n|\?\?/[ \t]*\n|\?\?[=/'()!<>-]")
_TOKEN = re.compile(
    rf"""[ \t\f\v]*(?:
      (?P<{CHARACTER}> [LuU]?'[^'\\\n]*(?:\\.[^'\\\n]*)*' )
    | (?P<{STRING}> (?:u8|[LuU])?"[^"\\\n]*(?:\\.[^"\\\n]*)*" )
    | (?P<{NAME}> [A-Za-z_][A-Za-z_0-9]* )
    | (?P<{NUMBER}> \.?[0-9](?:[eEpP][+-]|[A-Za-z_0-9.])* )
    | (?P<newline> \n|\Z )
    | (?P<comment> //[^\n]*|/\*[\s\S]*?\*/ )
    | (?P<unclosed> /\* )
    | (?P<digraph> <%|%>|<:|:>|%:%:|%: )
    | (?P<{PUNCTUATOR}> <<=?|>>=?|\+\+|--|->|&&|\|\||\#\#|\.\.\.
                      | [-+*/%&|^<>=!]=?|[][(){{}};,?:~.\#] )
    | (?P<{STRAY}> ['"][^\n]*|. )
    )""",
    re.VERBOSE,
)


@dataclass(slots=True)
class Token:
    """`type` and `value` are what pcpp and pycparser read. `spaced`: a blank comes before it."""

    type: str
    value: str
    span: Span
    spaced: bool = False

    def __copy__(self) -> "Token":
        return Token(self.type, self.value, self.span, self.spaced)


def lines(text: str) -> list[list[Token]]:
    """The logical lines that hold a token. A stray character is no error until it is parsed."""
    text, origins = _spliced(text)
    found: list[list[Token]] = []
    tokens: list[Token] = []
    line = shift = following = passed = 0
    previous_end = -1
    nesting = Nesting() if len(text) > NESTING else None  # a shorter text cannot pass a limit
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or STRAY
        if kind == "newline":
            if tokens:
                found.append(tokens)
                tokens = []
        elif kind != "comment":
            start, end = match.span(kind)
            while start >= following:
                offset, line, column = origins[passed]
                passed += 1
                shift, following = column - offset, origins[passed][0]
            span = Span(line, start + shift, line, end + shift)
            value = text[start:end]
            if kind == "unclosed":
                raise SourceError("this comment has no closing '*/'", span)
            if kind == "digraph":
                kind, value = PUNCTUATOR, _DIGRAPHS[value]
            if nesting:
                nesting.note(value, span)
            tokens.append(Token(kind, value, span, start != previous_end))
            previous_end = end
    return found


def _spliced(text: str) -> tuple[str, list[tuple[int, int, int]]]:
    """Replace trigraphs and join continued lines.

    Also gives the offset of each unbroken run of the result, with its line and column in `text`.
    """
    origins = [(0, 1, 1)]
    line, line_start, removed = 1, 0, 0

    def replace(match: re.Match[str]) -> str:
        nonlocal line, line_start, removed
        old, end = match[0], match.end()
        new = old if old == "\n" else _TRIGRAPHS.get(old[-1], "")
        if old[-1] == "\n":
            line, line_start = line + 1, end
        removed += len(old) - len(new)
        origins.append((end - removed, line, end - line_start + 1))
        return new

    result = _BREAK.sub(replace, text)
    return result, [*origins, (len(result) + 1, 0, 0)]


def weight(tokens: list[Token]) -> int:
    """What it costs to handle these tokens. Long ones count as several."""
    return len(tokens) + sum([len(token.value) for token in tokens]) // 16


def quoted(token: Token) -> str:
    """A token as a message shows it."""
    text = token.value if len(token.value) <= 40 else token.value[:37] + "..."
    text = "".join(char if char.isprintable() else "?" for char in text)
    return text if token.type in (STRING, CHARACTER) else f"'{text}'"


def expected(what: str, tokens: list[Token], index: int, end: str = "line") -> SourceError:
    """The error for `tokens[index]`, which may lie past the last."""
    if index < len(tokens):
        if tokens[index].type == STRAY:
            return SourceError(unexpected(tokens[index].value[0]), tokens[index].span)
        return SourceError(f"expected {what}, found {quoted(tokens[index])}", tokens[index].span)
    last = tokens[-1].span
    return SourceError(
        f"expected {what}, found the end of the {end}", Span(last.line, last.end_column)
    )
