"""Macros: their definitions, and their expansion within a budget."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from stagewise import SourceError, Span
from stagewise.languages.sources.c import substitution
from stagewise.languages.sources.c.substitution import OMITTED, Expansion, Part, unspaced
from stagewise.languages.sources.c.tokens import (
    DIGRAPHS,
    NAME,
    NUMBER,
    PASTE,
    Token,
    expected,
    weight,
)
from stagewise.languages.sources.scopes import wrong_count

# The budget for expansion is EXPANSION_LIMIT tokens, plus EXPANSION_PER_TOKEN for each token of the
# file. One line has a budget of its own, which counts only its tokens and those of the definitions,
# so that a long file does not give a runaway macro more time.
EXPANSION_LIMIT, EXPANSION_PER_TOKEN = 1_000_000, 20
_COST_OF_A_USE, _COST_OF_AN_ARGUMENT = 4, 8

SPENT = "SPENT"  # the kind of a name that must stay unexpanded, as `A` in `#define A A + 1`
# The kind of a marker that follows a macro's expansion. Its value is the macro's name, and it is
# `spaced` if the expansion ends in a blank.
_END = "END"

Lines = Iterator[list[Token]]
_NO_MORE: Lines = iter(())


class Macro(NamedTuple):
    params: list[str] | None  # None for a macro that takes no parentheses
    body: list[Token]
    cost: int
    parts: list[Part] | None  # None if the body is just copied


class Macros:
    def __init__(self, file: Iterator[object]) -> None:
        """`file` yields the file's tokens. They are counted only if the budget runs short."""
        self.defined: dict[str, Macro] = {}
        self._active: set[str] = set()
        self._counted, self._uncounted = 0, file
        self._spent = self._spent_before_line = 0
        self._in_definitions = self._in_line = 0  # counts of tokens, for the budget of one line

    def define(self, line: list[Token]) -> None:
        """`line` is what follows `#define`, and starts with a name."""
        name, params, body = line[0], None, line[1:]
        self._in_definitions += len(line)
        if body and body[0].value == "(" and not body[0].spaced:
            params, body = _parameters(line)
        for token in body[:1] + body[-1:]:
            if token.value in PASTE:
                raise SourceError("'##' cannot stand at either end of a macro", token.span)
        body = unspaced(body)
        parts = substitution.parts(params, body)
        is_copied = not params and all(token.value not in PASTE for token in body)
        new = Macro(params, body, weight(body), None if is_copied else parts)
        old = self.defined.setdefault(name.value, new)
        if (old.params, _words(old.body)) != (params, _words(body)):
            message = f"the macro '{name.value}' is already defined otherwise; #undef it first"
            raise SourceError(message, name.span)

    def expand(
        self,
        tokens: list[Token],
        more: Lines = _NO_MORE,
        shields: Callable[[list[Token]], bool] | None = None,
    ) -> list[Token]:
        """Expand the macros in a line. Arguments that run past its end are read from `more`.

        A name is left alone if `shields` is true of the tokens before it, as after `defined`.
        """
        self._spent_before_line, self._in_line = self._spent, len(tokens)
        return self._expand(tokens, more, shields)[0]

    def _expand(
        self, tokens: list[Token], more: Lines, shields: Callable[[list[Token]], bool] | None
    ) -> Expansion:
        defined, active = self.defined, self._active
        done: list[Token] = []
        pending = tokens[::-1]
        gap = False  # whether a blank is owed to the next token; `#` would show it
        while pending:
            token = pending.pop()
            name = token.value
            if token.type == _END:
                active.remove(name)
                gap = gap or token.spaced
                continue
            if gap:
                token, gap = token.at(token.span, True), False
            if name not in defined or token.type == SPENT:
                done.append(token)
            elif name in active or (shields and shields(done)):
                done.append(Token(SPENT, name, token.span, token.spaced))
            elif name == "__LINE__":
                done.append(Token(NUMBER, str(token.span.line), token.span, token.spaced))
            else:
                if (macro := defined[name]).params is not None:
                    gap = self._skip_ends(pending, more)
                    if not pending or pending[-1].value != "(":
                        done.append(token)
                        continue
                body, trailing = self._replacement(token, macro, pending, more)
                active.add(name)
                pending.append(Token(_END, name, token.span, trailing))
                pending += body[::-1]
                gap = token.spaced
        return done, gap

    def _skip_ends(self, pending: list[Token], more: Lines) -> bool:
        """Pop `_END` markers until a real token is on top, if any. True if one held a blank."""
        gap = False
        while pending and pending[-1].type == _END:
            gap = gap or pending[-1].spaced
            self._active.remove(pending.pop().value)
        if not pending:
            pending += (self._next(more) or [])[::-1]
        return gap

    def _next(self, more: Lines) -> list[Token] | None:
        so_far = self._spent_before_line, self._in_line  # a directive may expand its own line
        line = next(more, None)
        self._spent_before_line, self._in_line = so_far[0], so_far[1] + len(line or ())
        return line

    def _replacement(
        self, use: Token, macro: Macro, pending: list[Token], more: Lines
    ) -> Expansion:
        params, body, cost, parts = macro
        written = {} if params is None else self._arguments(use, params, pending, more)
        if parts is None:
            self._charge(_COST_OF_A_USE + cost, use.span)
            return [Token(token.type, token.value, use.span, token.spaced) for token in body], False
        wanted = {token.value: None for token, form in parts if form == "expanded"}
        expanded = {name: self._expand(unspaced(written[name]), _NO_MORE, None) for name in wanted}
        self._charge(2 * (cost + substitution.cost(parts, written, expanded)), use.span)
        return substitution.substitute(parts, written, expanded, use.span)

    def _arguments(
        self, use: Token, params: list[str], pending: list[Token], more: Lines
    ) -> dict[str, list[Token]]:
        variadic = params[-1:] == ["__VA_ARGS__"]
        args: list[list[Token]] = [[]]
        pending.pop()
        depth, taken, gap = 0, 0, False
        while True:
            while not pending:
                if (line := self._next(more)) is None:
                    raise SourceError(f"the macro '{use.value}' has no closing ')' here", use.span)
                pending += line[::-1]
            token = pending.pop()
            text = token.value
            taken += 1
            depth += (text == "(") - (text == ")")
            if depth < 0:
                break
            if token.type == _END:
                self._active.remove(text)
            elif text == "," and not depth and not (variadic and len(args) == len(params)):
                args.append([])
            elif text in self._active:
                args[-1].append(Token(SPENT, text, token.span, token.spaced or gap))
            else:
                args[-1].append(token.at(token.span, True) if gap else token)
            gap = token.type == _END and (gap or token.spaced)
        self._charge(taken + _COST_OF_AN_ARGUMENT * (len(args) + 1), use.span)
        if variadic and len(args) == len(params) - 1:
            args.append(OMITTED)
        elif variadic and args == [[]]:
            args = [OMITTED]
        if not params and args == [[]]:
            return {}
        if len(args) != len(params):
            raise wrong_count(f"the macro '{use.value}'", len(params), len(args), use.span)
        return dict(zip(params, args, strict=True))

    def _charge(self, cost: int, at: Span) -> None:
        self._spent += cost
        if self._spent > EXPANSION_LIMIT:
            _check(self._spent - self._spent_before_line, self._in_definitions + self._in_line, at)
            while self._spent > _limit(self._counted) and next(self._uncounted, None):
                self._counted += 1
            _check(self._spent, self._counted, at)


def _limit(tokens: int) -> int:
    return EXPANSION_LIMIT + EXPANSION_PER_TOKEN * tokens


def _check(spent: int, tokens: int, at: Span) -> None:
    if spent > _limit(tokens):
        raise SourceError(f"macro expansion passes its limit of {_limit(tokens):,} tokens", at)


def _parameters(line: list[Token]) -> tuple[list[str], list[Token]]:
    """name '(' [ name { ',' name } [ ',' '...' ] | '...' ] ')' body"""
    texts = [*(token.value for token in line), "", ""]
    if texts[2] == ")":
        return [], line[3:]
    params: dict[str, None] = {}
    for i in range(2, len(texts), 2):
        variadic = texts[i] == "..."
        if not variadic and not (texts[i] and line[i].type == NAME):
            raise expected("the name of a parameter", line, i)
        if texts[i] in params:
            raise SourceError(f"the parameter '{texts[i]}' is named twice", line[i].span)
        params["__VA_ARGS__" if variadic else texts[i]] = None
        if texts[i + 1] == ")":
            break
        if variadic or texts[i + 1] != ",":
            raise expected("')'" if variadic else "',' or ')'", line, i + 1)
    return list(params), line[i + 2 :]


def _words(body: list[Token]) -> list[str]:
    return [DIGRAPHS.get(token.value, token.value) for token in body]
