"""A macro's arguments put into its body, with `#` and `##`.

Blanks matter, since `#` copies them into its string. As in gcc, a token counts as following a blank
if it did, or if an argument just before it did and expanded to nothing.
"""

from typing import Literal, NamedTuple

from stagewise import Span
from stagewise.languages.sources.c.tokens import (
    CHARACTER,
    HASH,
    PASTE,
    STRAY,
    STRING,
    Token,
    expected,
    lex,
    weight,
)

Form = Literal["itself", "expanded", "written", "quoted"]
Expansion = tuple[list[Token], bool]  # some tokens, and whether a blank trails them
OMITTED: list[Token] = []  # the arguments for `...` in `F(a)`, unlike the empty one in `F(a,)`


class Part(NamedTuple):
    """A token of the body, and what takes its place."""

    token: Token
    form: Form


def parts(params: list[str] | None, body: list[Token]) -> list[Part]:
    names = set(params or ())
    found: list[Part] = []
    tokens = enumerate(body)
    for i, token in tokens:
        if token.value in HASH and params is not None:
            _, name = next(tokens, (i, token))
            if name.value not in names:
                raise expected("a parameter of the macro after '#'", body, i + 1)
            found.append(Part(name.at(token.span, token.spaced), "quoted"))
        elif token.value in names:
            pasted = any(near.value in PASTE for near in body[max(i - 1, 0) : i + 2])
            found.append(Part(token, "written" if pasted else "expanded"))
        else:
            found.append(Part(token, "itself"))
    return found


def cost(body: list[Part], written: dict[str, list[Token]], expanded: dict[str, Expansion]) -> int:
    """What the arguments add to the cost of an expansion.

    An operand of `#` or `##` may become one long token, so it is charged by the character.
    """
    lengths = {name: sum([len(token.value) for token in arg]) for name, arg in written.items()}
    weights = {name: weight(arg) for name, (arg, _) in expanded.items()}
    return sum([(weights if form == "expanded" else lengths).get(t.value, 0) for t, form in body])


def substitute(
    body: list[Part], written: dict[str, list[Token]], expanded: dict[str, Expansion], use: Span
) -> Expansion:
    result: list[Token] = []
    gap = False
    for chain in _chains(body):
        first, form = chain[0]
        if form == "expanded":
            tokens, trailing = expanded[first.value]
        elif form == "itself" and len(chain) == 1:
            tokens, trailing = [first.at(use, False)], False
        else:
            tokens, trailing = unspaced(_pasted(chain, written, use)), False
        gap = gap or first.spaced
        for token in tokens:
            result.append(token.at(token.span, gap or token.spaced))
            gap = False
        gap = gap or trailing
    return result, gap


def unspaced(tokens: list[Token]) -> list[Token]:
    """The tokens without a blank before the first, which is no part of a body or an argument."""
    return [tokens[0].at(tokens[0].span, False), *tokens[1:]] if tokens else []


def _chains(body: list[Part]) -> list[list[Part]]:
    """The parts, with those that `##` joins taken together."""
    chains: list[list[Part]] = []
    joins = False
    for part in body:
        if part.token.value not in PASTE:
            if not joins:
                chains.append([])
            chains[-1].append(part)
        joins = part.token.value in PASTE
    return chains


def _pasted(chain: list[Part], written: dict[str, list[Token]], use: Span) -> list[Token]:
    """The tokens of `a ## b ## ...`. Each operand's last token joins the next one's first.

    An empty operand is skipped.
    """
    runs: list[list[Token]] = [[]]
    previous = ""
    for token, form in chain:
        operand = [token.at(use, False)] if form == "itself" else written[token.value]
        if form == "quoted":
            operand = [Token(STRING, _string(operand), use)]
        elif form == "written" and (previous, token.value) == (",", "__VA_ARGS__"):
            # gcc's `, ## __VA_ARGS__` pastes nothing, and drops the comma before no arguments.
            if operand is OMITTED:
                runs[-1].pop()
            runs.append([])
        runs[-1] += operand[:1]
        runs += [[each] for each in operand[1:]]
        previous = token.value
    return [token for run in runs for token in (_joined(run) if run[1:] else run)]


def _joined(run: list[Token]) -> list[Token]:
    """Paste tokens together and lex the result, which may be several tokens but never a comment."""
    first, text = run[0], "".join([token.value for token in run])
    words = [(STRAY, text)] if text[:2] in ("//", "/*") else lex(text)
    return [Token(*word, first.span, first.spaced and not i) for i, word in enumerate(words)]


def _string(arg: list[Token]) -> str:
    """The string literal that `#` makes of an argument.

    Quotes and backslashes are escaped only within the argument's own literals. A backslash at the
    very end is dropped, since it would escape the closing quote.
    """
    words = [
        " " * token.spaced + token.value.replace("\\", "\\\\").replace('"', '\\"')
        if token.type in (STRING, CHARACTER)
        else " " * token.spaced + token.value
        for token in arg
    ]
    text = "".join(words).lstrip(" ")
    unpaired = (len(text) - len(text.rstrip("\\"))) % 2
    return f'"{text[: len(text) - unpaired]}"'
