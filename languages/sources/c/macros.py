"""Macros: their definitions, and their expansion within a budget."""

from typing import TYPE_CHECKING, NamedTuple

from stagewise import SourceError, Span
from stagewise.languages.sources.c.tokens import NAME, NUMBER, Token, expected, weight

if TYPE_CHECKING:
    from stagewise.languages.sources.c.substitution import Template

# Expansion may handle this many tokens, and some more for each token of the file.
EXPANSION_LIMIT, EXPANSION_PER_TOKEN = 1_000_000, 20
_COST_OF_A_USE, _COST_OF_AN_ARGUMENT = 4, 8

SPENT = "SPENT"  # a macro's name that was met inside its own expansion, and so is never expanded
_END = "END"  # marks where the expansion of the macro that it names ends


class Macro(NamedTuple):
    params: list[str] | None  # None for a macro that takes no parentheses
    body: list[Token]
    cost: int
    template: "Template | None"  # None if the body is just copied


class Macros:
    def __init__(self, size_of_file: int) -> None:
        self.defined: dict[str, Macro] = {}
        self._active: set[str] = set()
        self._limit = self._budget = EXPANSION_LIMIT + EXPANSION_PER_TOKEN * size_of_file

    def define(self, line: list[Token]) -> None:
        """`line` is what follows `#define`, and starts with a name."""
        name, params, body = line[0], None, line[1:]
        if body and body[0].value == "(" and not body[0].spaced:
            params, body = _parameters(line)
        _check_operators(params, body)
        template = None
        if params or any(token.value == "##" for token in body):
            from stagewise.languages.sources.c.substitution import Template  # pcpp loads slowly

            template = Template(params or [], body)
        new = Macro(params, body, weight(body), template)
        old = self.defined.setdefault(name.value, new)
        if (old.params, [t.value for t in old.body]) != (params, [t.value for t in body]):
            message = f"the macro '{name.value}' is already defined otherwise; #undef it first"
            raise SourceError(message, name.span)

    def expand(self, tokens: list[Token]) -> list[Token]:
        defined, active = self.defined, self._active
        done: list[Token] = []
        pending = tokens[::-1]
        gap = False  # left by a macro that gave nothing; it shows if `#` quotes the next token
        while pending:
            token = pending.pop()
            name = token.value
            if gap and token.type != _END:
                token, gap = Token(token.type, name, token.span, spaced=True), False
            if name not in defined or token.type == SPENT:
                done.append(token)
            elif token.type == _END:
                active.remove(name)
            elif name in active:
                done.append(Token(SPENT, name, token.span, token.spaced))
            elif name == "__LINE__":
                done.append(Token(NUMBER, str(token.span.line), token.span, token.spaced))
            elif (body := self._replacement(token, pending)) is None:
                done.append(token)
            else:
                active.add(name)
                pending.append(Token(_END, name, token.span))
                if body:
                    body[0].spaced = token.spaced
                    pending += body[::-1]
                else:
                    gap = token.spaced
        return done

    def _replacement(self, use: Token, pending: list[Token]) -> list[Token] | None:
        """None if the macro takes arguments and none follow."""
        params, body, cost, template = self.defined[use.value]
        args: list[list[Token]] = []
        if params is not None:
            while pending and pending[-1].type == _END:
                self._active.remove(pending.pop().value)
            if not pending or pending[-1].value != "(":
                return None
            args = self._arguments(use, params, pending)
        if template is None:
            self._charge(_COST_OF_A_USE + cost, use.span)
            return [Token(token.type, token.value, use.span, token.spaced) for token in body]
        expanded = [self.expand(a) if n in template.expanded else [] for n, a in enumerate(args)]
        return template.fill(args, expanded, use.span, self._charge)

    def _arguments(self, use: Token, params: list[str], pending: list[Token]) -> list[list[Token]]:
        variadic = params[-1:] == ["__VA_ARGS__"]
        args: list[list[Token]] = [[]]
        pending.pop()
        depth, before = 0, len(pending)
        while True:
            if not pending:
                raise SourceError(f"the macro '{use.value}' has no closing ')' here", use.span)
            token = pending.pop()
            text = token.value
            depth += (text == "(") - (text == ")")
            if depth < 0:
                break
            if token.type == _END:
                self._active.remove(text)
            elif text == "," and not depth and not (variadic and len(args) == len(params)):
                args.append([])
            elif text in self._active:
                args[-1].append(Token(SPENT, text, token.span, token.spaced))
            else:
                args[-1].append(token)
        self._charge(before - len(pending) + _COST_OF_AN_ARGUMENT * (len(args) + 1), use.span)
        if variadic and len(args) == len(params) - 1:
            args.append([])
        if not params and args == [[]]:
            return []
        if len(args) != len(params):
            raise wrong_count(f"the macro '{use.value}'", len(params), len(args), use.span)
        return args

    def _charge(self, cost: int, at: Span) -> None:
        self._budget -= cost
        if self._budget < 0:
            raise SourceError(f"macro expansion passes its limit of {self._limit:,} tokens", at)


def wrong_count(what: str, wanted: int, given: int, at: Span) -> SourceError:
    return SourceError(f"{what} takes {wanted} argument{'s' * (wanted != 1)}, not {given}", at)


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


def _check_operators(params: list[str] | None, body: list[Token]) -> None:
    for token in body[:1] + body[-1:]:
        if token.value == "##":
            raise SourceError("'##' cannot stand at either end of a macro", token.span)
    for i, token in enumerate(body, 1):
        if token.value == "#" and params is not None:  # noqa: SIM102
            if i == len(body) or body[i].value not in params:
                raise expected("a parameter of the macro after '#'", body, i)
