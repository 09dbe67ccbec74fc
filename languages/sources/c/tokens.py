"""Text to preprocessing tokens, each with its place in the user's file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from stagewise import SourceError, Span
from stagewise.framework.stages.characters import unexpected
from stagewise.languages.sources.c.nesting import Nesting
from stagewise.languages.sources.limits import NESTING

# The kinds of token. Where pycparser has the same kind, this is its name for it.
NAME, NUMBER, CHARACTER, STRING = "ID", "INT_CONST_DEC", "CHAR_CONST", "STRING_LITERAL"
PUNCTUATOR, STRAY = "PUNCTUATOR", "STRAY"

DIGRAPHS = {"<%": "{", "%>": "}", "<:": "[", ":>": "]", "%:": "#", "%:%:": "##"}
HASH, PASTE = ("#", "%:"), ("##", "%:%:")

_PIECE = 1_000  # `lines` splits a long line into pieces of this many tokens
_TRIGRAPHS = {f"??{a}": b for a, b in zip("=/'()!<>-", "#\\^[]|{}~", strict=True)}
_CONTINUATION = re.compile(r"\\[ \t]*+\n(?:\\[ \t]*+\n)*+")
_BREAK = re.compile(rf"{_CONTINUATION.pattern}|\?\?/[ \t]*+\n|\?\?[=/'()!<>-]")
_COMMENT = r"//[^\n]*+|/\*[\s\S]*?\*/"
_TOKEN = re.compile(
    rf"""[ \t\f\v]*+(?:(?:{_COMMENT})[ \t\f\v]*+)*+(?:
      (?P<{CHARACTER}> [LuU]?'(?:[^'\\\n]++|\\.)*+' )
    | (?P<{STRING}> (?:u8|[LuU])?"(?:[^"\\\n]++|\\.)*+" )
    | (?P<{NAME}> [A-Za-z_][A-Za-z_0-9]*+ )
    | (?P<{NUMBER}> \.?[0-9](?:[A-Za-z_0-9.]++|(?<=[eEpP])[+-])*+ )
    | (?P<newline> \n(?:[ \t\f\v\n]++|{_COMMENT})*+|\Z )
    | (?P<unclosed> /\* )
    | (?P<{PUNCTUATOR}> <%|%>|<:|:>|%:%:|%:|<<=?|>>=?|\+\+|--|->|&&|\|\||\#\#|\.\.\.
                      | [-+*/%&|^<>=!]=?|[][(){{}};,?:~.\#] )
    | (?P<{STRAY}> ['"][^\n]*+|. )
    )""",
    re.VERBOSE,
)


@dataclass(slots=True)
class Token:
    """`type` and `value` are what pycparser reads. `spaced`: a blank comes before it."""

    type: str
    value: str
    span: Span
    spaced: bool = False

    def at(self, span: Span, spaced: bool) -> "Token":
        return Token(self.type, self.value, span, spaced)


def lines(text: str) -> Iterator[list[Token]]:
    """The logical lines that hold a token. A long one comes in pieces, unless it is a directive.

    A stray character is no error until it is parsed.
    """
    tokens: list[Token] = []
    breaks = _breaks(text)
    next_break, removed = 0, 0  # the latest pair from `_breaks`
    shift = line = line_start = next_line = 0
    previous_end = -1
    nesting = Nesting() if len(text) > NESTING else None  # a shorter text cannot pass a limit
    for match in _TOKEN.finditer(_spliced(text)):
        kind = match.lastgroup or STRAY
        if kind == "newline":
            if tokens:
                yield tokens
                tokens = []
            continue
        value, (start, end) = match[kind], match.span(kind)
        while start >= next_break:
            shift, (next_break, removed) = removed, next(breaks)
        if (offset := start + shift) >= next_line:
            line += 1 + text.count("\n", next_line, offset)
            line_start = text.rfind("\n", 0, offset)
            next_line = text.find("\n", offset) + 1 or len(text)
        span = Span(line, offset - line_start, line, end + shift - line_start)
        if kind == "unclosed":
            raise SourceError("this comment has no closing '*/'", span)
        if nesting:
            nesting.note(DIGRAPHS.get(value, value), span)
        if len(tokens) >= _PIECE and tokens[0].value not in HASH and value not in HASH:
            yield tokens
            tokens = []
        tokens.append(Token(kind, value, span, start != previous_end))
        previous_end = end


def lex(text: str) -> Iterator[tuple[str, str]]:
    """The kind and the spelling of each token."""
    for match in _TOKEN.finditer(_spliced(text)):
        if (kind := match.lastgroup or STRAY) != "newline":
            yield STRAY if kind == "unclosed" else kind, match[kind]


def _spliced(text: str) -> str:
    """Replace trigraphs and join continued lines."""
    if "??" in text:
        for trigraph, meaning in _TRIGRAPHS.items():
            text = text.replace(trigraph, meaning)
    return _CONTINUATION.sub("", text)


def _breaks(text: str) -> Iterator[tuple[int, int]]:
    """Each offset at which `_spliced` removed characters, and how many it has removed up to there.

    These map a token back to its place in the user's text.
    """
    removed = 0
    for match in _BREAK.finditer(text):
        removed += len(match[0]) - (match[0] in _TRIGRAPHS)
        yield match.end() - removed, removed
    yield len(text), removed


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
