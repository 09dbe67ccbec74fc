"""Lark's LALR parser, with limits, and with errors in the words of the language."""

import copy
import importlib.util
import os
import re
from collections.abc import Collection, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken
from lark.lexer import PatternStr
from lark.parsers.grammar_analysis import calculate_sets

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.stages.characters import unexpected
from stagewise.languages.sources.limits import NESTING, STATEMENTS, TOO_DEEP, TOO_MANY_OPEN
from stagewise.languages.sources.tokens import quoted, span
from stagewise.text import normalise

END = "$END"
_STACK = 4 * NESTING  # the limit on the height of the parser's stack
_TRAIL = 2_000  # how many tokens `_Trail` takes before it saves a new state
_OPENERS = frozenset(["IF", "WHILE", "FOR", "TIMES", "LOOP", "REPEAT", "CASE", "SELECT"])
_BLOCKS = frozenset(["LBRACE", "BEGIN"])
_BEFORE_A_BODY = frozenset(["THEN", "ELSE", "DO"])
_UNRESERVED = frozenset(["DONOTHING"])  # keywords that are names too, which no message lists

# The rules and terminals that a message names by what they are.
_PHRASES = {
    "statement": "a statement",
    "declaration": "a declaration",
    "expr": "an expression",
    "unary": "an operand",
}
_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "a string",
    "CHARACTER": "a character",
    "FUNCTION": "a function's @name",
    "LABEL": "a .label",
    END: "the end of the file",
}

# A grammar lists these under %ignore. They match only an opening that has no proper end.
_UNCLOSED = {
    "UNCLOSED_COMMENT": "this comment is never closed",
    "UNCLOSED_STRING": "this string is not closed on its line",
    "UNCLOSED_CHARACTER": "expected one character and a closing ' after this quote",
}


class Parser:
    """Parses by the `grammar.lark` beside a module, calling the builder's method for each rule."""

    def __init__(
        self,
        beside: str,
        builder: object,
        operators: Collection[str],
        signs: Mapping[str, str] | None = None,
    ) -> None:
        """`signs` gives messages a spelling for each terminal that is a pattern, such as `:=`."""
        self._grammar = Path(beside).with_name("grammar.lark")
        self._builder = builder
        self._operators = operators
        self._signs = signs or {}

    def parse(self, text: str) -> Any:
        text = normalise(text)
        parser = self._lark.parse_interactive(text)
        state, operators = parser.parser_state, self._operator_terminals
        previous = token = Token(END, "", 0, 1, 1, 1, 1, 0)
        # A chain such as `a + b + c` deepens the tree but not the stack, so its depth is counted
        # here: the height of the stack at each operator of a chain that has not yet ended.
        chained: list[int] = []
        # Each open statement's place on the stack, and its first word.
        statements: list[tuple[int, Token]] = []
        trail = _Trail(parser)
        try:
            for upcoming in parser.lexer_thread.lex(state):  # type: ignore[no-untyped-call]
                previous, token = token, upcoming
                state.feed_token(token)
                trail.add(token)
                height = len(state.state_stack)
                while chained and chained[-1] > height:
                    chained.pop()
                if token.type in operators:
                    chained.append(height)
                elif token.type in _OPENERS or (
                    token.type in _BLOCKS and previous.type not in _BEFORE_A_BODY
                ):
                    _open_statement(statements, state.value_stack)
                if height > _STACK or len(chained) > NESTING:
                    raise SourceError(TOO_DEEP, at=span(token))
            previous, token = token, Token(END, "", len(text), token.end_line, token.end_column)
            return state.feed_token(token, is_end=True)
        except UnexpectedCharacters as error:
            raise SourceError(unexpected(error.char), at=Span(error.line, error.column)) from None
        except UnexpectedToken:
            raise self._syntax_error(trail.accepted(), previous, token) from None

    def _syntax_error(self, accepted: set[str], previous: Token, token: Token) -> SourceError:
        if token.type in self._operator_terminals and "PLUS" in accepted:
            return SourceError(f"comparisons do not chain: found {quoted(token)}", at=span(token))
        found = _WORDS[END] if token.type == END else quoted(token)
        message = f"expected {self._in_words(accepted)}, but found {found}"
        return SourceError(message + self._hint(previous, token, accepted), at=span(token))

    @cached_property
    def _lark(self) -> Lark:
        lark = Lark(
            self._grammar.read_text("utf-8"),
            parser="lalr",
            lexer="basic",
            keep_all_tokens=True,
            maybe_placeholders=False,
            g_regex_flags=re.ASCII,
            transformer=self._builder,
            lexer_callbacks=dict.fromkeys(_UNCLOSED, _unclosed),
            cache=_cache_for(self._grammar),
        )
        # Build the lexer now: Lark would do so at first use, which is not safe among threads.
        lark.parse_interactive(" ").exhaust_lexer()
        return lark

    @cached_property
    def _spellings(self) -> dict[str, str]:
        terminals = self._lark.terminals
        words = {t.name: t.pattern.value for t in terminals if isinstance(t.pattern, PatternStr)}
        return {**words, **self._signs}

    @cached_property
    def _operator_terminals(self) -> set[str]:
        return {name for name, word in self._spellings.items() if word in self._operators}

    def _in_words(self, accepted: set[str]) -> str:
        """The terminals that could come next, with those that start a phrase taken together."""
        first = calculate_sets(self._lark.rules)[0]  # type: ignore[no-untyped-call]
        starts = {symbol.name: {each.name for each in first[symbol]} for symbol in first}
        phrases, rest = [], accepted - _UNRESERVED
        for rule, phrase in _PHRASES.items():
            if rule in starts and starts[rule] <= accepted and starts[rule] & rest:
                phrases.append(phrase)
                rest -= starts[rule]
        if "PLUS" in rest:
            phrases.append("an operator")
            rest -= self._operator_terminals
        words = sorted(f"'{self._spellings[name]}'" for name in rest - set(_WORDS))
        *others, last = [*words, *phrases, *(_WORDS[name] for name in _WORDS if name in rest)]
        return f"{', '.join(others)} or {last}" if others else last

    def _hint(self, previous: Token, token: Token, accepted: set[str]) -> str:
        """A hint to add to a syntax error, or "".

        A mistyped keyword is read as a name. The parser then fails at that name or, if it could
        start an assignment as in `whlie x`, at the token after it.
        """
        keywords = {name: word for name, word in self._spellings.items() if word.isalpha()}
        if token.type in keywords and accepted - _UNRESERVED == {"NAME"}:
            return ", which is a reserved word"
        if token.type in ("NOT", "BANG") and "NUMBER" in accepted:
            return ", which needs parentheses here"
        if token.type == "NAME":
            near = suggestion(token[:40].lower(), [keywords[t] for t in accepted & set(keywords)])
            if near:
                return near
        if previous.type == "NAME" and len(previous) > 1 and "ASSIGN" in accepted:
            near = suggestion(previous[:40].lower(), keywords.values())
            return near and f"{near[:-1]} for {quoted(previous)}?"
        return ""


class _Trail:
    """A recent state of a parser, and the tokens that it has taken since.

    An LALR parser may reduce before it notices a bad token, and then no longer knows all that it
    would have accepted. Replaying the good tokens from the saved state finds that out.
    """

    def __init__(self, parser: Any) -> None:
        self._parser = parser
        self._states = parser.parser_state.state_stack[:]
        self._tokens: list[Token] = []

    def add(self, token: Token) -> None:
        self._tokens.append(token)
        if len(self._tokens) == _TRAIL:
            self._states, self._tokens = self._parser.parser_state.state_stack[:], []

    def accepted(self) -> set[str]:
        """The terminals that could follow those tokens. The parser is of no use afterwards."""
        state = self._parser.parser_state
        state.state_stack, state.value_stack = self._states, [None] * len(self._states)
        state.parse_conf = copy.copy(state.parse_conf)
        state.parse_conf.callbacks = {}
        for token in self._tokens:
            state.feed_token(token)
        return set(self._parser.accepts())


def _open_statement(statements: list[tuple[int, Token]], stack: list[Any]) -> None:
    """Record that the word on top of the stack opens a statement, and check the nesting limit.

    An earlier statement has ended if its first word is no longer on the stack.
    """
    while statements:
        place, word = statements[-1]
        if place < len(stack) and stack[place] is word:
            break
        statements.pop()
    statements.append((len(stack) - 1, stack[-1]))
    if len(statements) > STATEMENTS:
        raise SourceError(TOO_MANY_OPEN, at=span(stack[-1]))


def _unclosed(token: Token) -> NoReturn:
    raise SourceError(_UNCLOSED[token.type], at=span(token))


def _cache_for(grammar: Path) -> str | bool:
    """The file in which Lark caches a grammar's tables, or False for none.

    It lies in `__pycache__` or, if that is read-only, in the user's own cache. Loading a pickle can
    run code, so a folder that others can write to would be unsafe.
    """
    folder = Path(importlib.util.cache_from_source(grammar)).parent
    if folder.exists() and not os.access(folder, os.W_OK):
        try:
            folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "stagewise")
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if hasattr(os, "getuid") and folder.stat().st_uid != os.getuid():
                return False
        except (OSError, RuntimeError):  # the user has no home
            return False
    return folder.exists() and str(folder / f"{grammar.parent.name}.tables")
