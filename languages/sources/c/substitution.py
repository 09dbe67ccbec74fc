"""A macro's arguments put into its body by pcpp, with `#` and `##`.

This is the part of pcpp that the reader uses. Its lexer loses columns, and its rescanning takes
quadratic time and has no bound, so `tokens` and `macros` do those.
"""

from collections.abc import Callable

from pcpp.parser import Macro
from pcpp.preprocessor import Preprocessor

from stagewise import Span
from stagewise.languages.sources.c.tokens import NAME, STRAY, STRING, Token, lines, weight

_BLANK, _PASTE = "BLANK", "PASTE"
_AT_THE_USE = Span(0, 0)


class _Lexer:
    """What pcpp asks of a lexer once it has pasted two tokens."""

    def clone(self) -> "_Lexer":
        return _Lexer()

    def input(self, text: str) -> None:
        # No paste makes a comment: as stray text it is refused at the macro's use.
        found = [[Token(STRAY, text, _AT_THE_USE)]] if text[:2] in ("//", "/*") else lines(text)
        self.rest = [token for line in found for token in line][::-1] or [_blank("")]

    def token(self) -> Token | None:
        return self.rest.pop() if self.rest else None


class Template(Preprocessor):  # type: ignore[misc]
    """The body of one macro."""

    t_ID, t_STRING, t_DPOUND, t_WS, t_LINECONT = NAME, STRING, _PASTE, (_BLANK,), None

    def __init__(self, params: list[str], body: list[Token]) -> None:
        # pcpp's own constructor only builds its lexer and its evaluator.
        self.lexer = _Lexer()
        tokens: list[Token] = []
        for token in body:
            pastes = token.value == "##"
            if token.spaced and tokens and not pastes and tokens[-1].type != _PASTE:
                tokens.append(_blank(" "))
            tokens.append(Token(_PASTE if pastes else token.type, token.value, _AT_THE_USE))
        self.cost = 2 * weight(tokens)
        self.macro = Macro("", tokens, params, variadic=params[-1:] == ["__VA_ARGS__"])
        self.macro_prescan(self.macro)
        # The caller expands arguments, so to pcpp an expanded one is a further, literal one.
        patches = self.macro.patch
        self.expanded = {n for kind, n, _ in patches if kind == "e"}
        self.macro.patch = [("t", n + len(params) * (kind == "e"), i) for kind, n, i in patches]

    def fill(
        self,
        written: list[list[Token]],
        expanded: list[list[Token]],
        at: Span,
        charge: Callable[[int, Span], None],
    ) -> list[Token]:
        """The body for these arguments, whose cost is charged before it is built."""
        macro = self.macro
        args = [_with_blanks(arg) for arg in (*written, *expanded)]
        # A literal argument may be pasted or quoted into a token as long as all its text.
        sizes = [sum([len(token.value) for token in arg]) for arg in args[: len(written)]]
        sizes += [weight(arg) for arg in args[len(written) :]]
        uses = [n for _, n, _ in macro.patch] + [n for n, _ in macro.str_patch]
        charge(self.cost + 2 * sum([sizes[n] for n in uses]), at)  # pcpp copies, and so do we
        if macro.var_comma_patch and not written[-1]:
            args.append([])  # pcpp drops the comma of `, ## __VA_ARGS__` if its last is empty

        tokens, spaced = [], False
        for token in self.macro_expand_args(macro, args):
            if token.type == _BLANK:
                spaced = spaced or token.value == " "
            else:
                span = at if token.span is _AT_THE_USE else token.span
                tokens.append(Token(token.type, token.value, span, spaced))
                spaced = False
        return tokens


def _blank(text: str) -> Token:
    return Token(_BLANK, text, _AT_THE_USE)


def _with_blanks(arg: list[Token]) -> list[Token]:
    """An empty argument becomes an empty token, or pcpp would paste the one after it."""
    tokens: list[Token] = []
    blank = _blank(" ")
    for token in arg:
        if token.spaced and tokens:
            tokens.append(blank)
        tokens.append(token)
    return tokens or [_blank("")]
