"""The text of assembly, to its tree."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.assembly_text import (
    END_OF_LINE,
    check_version,
    mismatch,
    numbered_lines,
)
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.layout import layout
from stagewise.languages.targets.csc488.listing import VERSION
from stagewise.languages.targets.csc488.verifier import LAST_LINE, faults
from stagewise.languages.targets.quoting import PLAIN_NAME, QUOTED, unquote

_TOKEN = re.compile(
    rf"""\s+ | \#.* | (?P<label>{PLAIN_NAME})\s*: | (?P<name>[%.]?{PLAIN_NAME}) | (?P<end>%.*)
       | (?P<number>[-+]?[0-9]+)(?![\w.]) | (?P<string>{QUOTED}) | (?P<stray>.)""",
    re.VERBOSE,
)

_MACROS: Mapping[str, Any] = {form.spelling: macro for macro, form in i.MACROS.items()}
_ANY = ("number", "name", "string")

# The kinds of token that each operand may be.
_SIGNATURES: Mapping[str, list[tuple[str, ...]]] = {
    **{mnemonic: [("number",)] * i.OPERANDS[mnemonic] for mnemonic in i.MNEMONICS},
    **{name: [("number",)] * len(macro.__match_args__) for name, macro in _MACROS.items()},
    "PUSH": [_ANY],
    "%JMP": [("name",)],
    "%BFALSE": [("name",)],
    "%FAULT": [("string",)],
    ".version": [("number",)],
    ".stack": [("number",)],
    ".status": [],
    ".line": [("number",)],
    ".word": [_ANY],
}
_DESCRIPTIONS = {"number": "a number", "name": "a label", "string": "a string"}
_TRUTHS = {"false": 0, "true": 1, "machine_false": 0, "machine_true": 1}


class _Token(NamedTuple):
    kind: str
    text: str
    span: Span


def read_listing(text: str) -> i.Assembly:
    """Well-formed assembly, perhaps with macros, or `SourceError`."""
    rest = _statements(text)
    if (first := next(rest, None)) is None:
        raise SourceError(f"expected '.version {VERSION}', but the text is empty", Span(1, 1))
    word, operands, start = first
    if word == ".version":
        check_version(operands[0], VERSION, start)
    statements = [*rest] if word == ".version" else [first, *rest]
    labels = {operands[0] for word, operands, _ in statements if word == ":"}
    code: list[i.Item] = []
    places: dict[int, Span] = {}  # where each item stands in this text, by its id
    settings: dict[str, int] = {}
    for word, operands, span in statements:
        if word == ".version":
            raise SourceError(".version can only come first", span)
        if (
            word in ("PUSH", ".word")
            and isinstance(name := operands[0], str)
            and name not in labels
        ):
            operands = [_TRUTHS.get(name.lower(), name)]
        if word in (".stack", ".status", ".line"):
            if word in settings.keys() - {".line"}:
                raise SourceError(f"{word} is given twice", span)
            settings[word] = operands[0] if operands else 1
            if not 0 <= settings[word] <= LAST_LINE:
                raise SourceError(f"{word} takes a number from 0 to {LAST_LINE}", span)
        else:
            line = settings.get(".line", span.line)  # which a trap reports
            code.append(_item(word, operands, span).replace(span=Span(line, 1) if line else None))
            places[id(code[-1])] = span
    program = i.Assembly(tuple(code), settings.get(".stack", 0), ".status" in settings)
    for item, reason in faults(program):
        raise SourceError(reason, places[id(item)])
    try:
        layout(program)
    except TargetError as error:
        raise SourceError(str(error).rpartition(": ")[2], start) from None
    return program


def _item(word: str, operands: list[Any], span: Span) -> i.Item:
    if word == "%FAULT":
        cause = operands[0].decode("latin-1")
        if cause not in i.FORCED:
            raise SourceError(f"there is no trap {cause!r}{suggestion(cause, i.FORCED)}", span)
        return i.Fault(cause)
    for mnemonic in i.MNEMONICS:
        if word == mnemonic:
            return i.op(mnemonic, *operands)
    item: i.Item = {":": i.Label, ".word": i.Data, **_MACROS}[word](*operands)
    return item


# line = {label ":"} [word {operand}] [("#" | "%") comment]
def _statements(text: str) -> Iterator[tuple[str, list[Any], Span]]:
    instructions = 0
    for number, line in numbered_lines(text, comment="#"):
        tokens = _tokens(line, number)
        token = next(tokens)
        while token.kind == "label":
            yield ":", [token.text], token.span
            token = next(tokens)
        if token.kind == "end":
            _refuse_spaced_macro(token)
            continue
        _expect(token, ("name",), "an instruction")
        instructions += not token.text.startswith(".") or token.text.lower() == ".word"
        if instructions > i.MEMORY:
            raise SourceError(f"the program does not fit in {i.MEMORY:,} words", token.span)
        word = token.text.lower() if token.text.startswith(".") else token.text.upper()
        if word not in _SIGNATURES:
            hint = suggestion(word, _SIGNATURES)
            if word.startswith("%") and not hint:
                hint = "; a comment here needs a space after its '%'"
            raise SourceError(f"there is no instruction {token.text}{hint}", token.span)
        operands = [_operand(next(tokens), kinds) for kinds in _SIGNATURES[word]]
        rest = next(tokens)
        if not rest.text.startswith("%") or rest.text.upper() in _MACROS:
            _expect(rest, ("end",), END_OF_LINE)
        yield word, operands, token.span


def _refuse_spaced_macro(comment: _Token) -> None:
    """Refuse a comment such as `% JMP top`, which may be a macro with a stray space."""
    match comment.text[1:].partition("#")[0].partition("%")[0].split():
        case [name, *rest] if f"%{name}" in _MACROS and len(rest) == len(_SIGNATURES[f"%{name}"]):
            message = (
                f"write '%{name}' if this is the macro, or start it with '#' if it is a comment"
            )
            raise SourceError(message, comment.span)


def _tokens(line: str, number: int) -> Iterator[_Token]:
    for found in _TOKEN.finditer(line):
        if found.lastgroup:
            yield _Token(found.lastgroup, found[found.lastgroup], Span(number, found.start() + 1))
    yield _Token("end", "", Span(number, len(line) + 1))


def _operand(token: _Token, kinds: tuple[str, ...]) -> i.Operand:
    _expect(token, kinds, " or ".join([_DESCRIPTIONS[kind] for kind in kinds]))
    if token.kind != "number":
        return unquote(token.text) if token.kind == "string" else token.text
    if len(token.text) > 20:
        raise SourceError("this number is far too long", token.span)
    return int(token.text)


def _expect(token: _Token, kinds: tuple[str, ...], what: str) -> None:
    if token.kind not in kinds:
        raise mismatch(what, token.text, token.span)
