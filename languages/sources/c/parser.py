"""pycparser, fed with preprocessed tokens, held to C17, and taught to explain its errors."""

import re
from collections.abc import Callable, Iterable
from itertools import islice, pairwise
from typing import Any, NoReturn

from pycparser import c_ast, c_lexer, c_parser

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.stages.characters import unexpected
from stagewise.languages.sources.c import literals
from stagewise.languages.sources.c.subset import (
    FOREIGN_NAMES,
    FOREIGN_TOKENS,
    KEYWORDS,
    Refusals,
    unsupported,
)
from stagewise.languages.sources.c.tokens import (
    DIGRAPHS,
    NAME,
    PUNCTUATOR,
    STRAY,
    STRING,
    Token,
    expected,
    quoted,
)
from stagewise.languages.sources.c.typedefs import TYPE, Typedefs
from stagewise.languages.sources.limits import NESTING, TOO_DEEP

# Keywords outside the subset. They are parsed all the same, so that reading can go on after they
# are refused.
_PARSED = "auto char double float long restrict short struct union unsigned volatile"
_TYPES = {word: word.upper() for word in [*KEYWORDS, *_PARSED.split()]} | {
    fixed.literal: fixed.tok_type for fixed in c_lexer._fixed_tokens
}
_SPELLINGS = {kind: f"'{text}'" for text, kind in _TYPES.items()} | {NAME: "a name"}
_TYPES |= {digraph: _TYPES[text] for digraph, text in DIGRAPHS.items() if text in _TYPES}
_POSTFIX = frozenset(["LBRACKET", "LPAREN", "PLUSPLUS", "MINUSMINUS", "PERIOD", "ARROW"])
_LIBRARY_TYPE = re.compile(r"\w+_t|bool|FILE")
_BATCH = 20_000  # tokens that are taken from the preprocessor at a time

# An `#include` reaches the parser as this token, and its tree as a `Pragma`.
INCLUDE = "PPPRAGMA"


def parse(tokens: Iterable[Token], refusals: Refusals) -> list[Any]:
    """The declarations and definitions of a file. Each `coord` in them is a `Span`."""
    parser = _Parser(tokens, "file", refusals)
    try:
        declarations: list[Any] = parser._parse_translation_unit()
    except RecursionError:
        raise SourceError(TOO_DEEP, parser.tokens[parser.index - 1].span) from None
    return declarations


def parse_condition(directive: Token, tokens: list[Token]) -> Any:
    parser = _Parser([directive, *tokens], "line", refusals := Refusals())
    refusals.raise_any()
    parser._advance()
    condition = parser._parse_constant_expression()
    if parser._peek():
        parser.fail("an operator")
    return condition


def _classify(tokens: list[Token], refusals: Refusals) -> None:
    """Give keywords and punctuators their own types, and refuse what no program may hold."""
    for token in tokens:
        if token.value in FOREIGN_TOKENS:
            refusals.add(unsupported(FOREIGN_TOKENS[token.value], token.span))
        token.type = kind = _TYPES.get(token.value, token.type)
        if kind in (STRAY, PUNCTUATOR):
            raise _stray(token)
    for token, following in pairwise(tokens):  # so that `size_t n` parses, and is then refused
        if token.type == following.type == NAME and _LIBRARY_TYPE.fullmatch(token.value):
            token.type = TYPE


def _stray(token: Token) -> SourceError:
    first = token.value[0]
    if first in "'\"":
        what = "string" if first == '"' else "character constant"
        curly = next((f": {unexpected(c)}" for c in token.value if c in "\u2019\u201d"), "")
        return SourceError(f"this {what} has no closing {first}{curly}", token.span)
    if first == "$" or first.isalpha():
        return unsupported(f"{first!r} in a name", token.span, unexpected(first))
    if first == "\\":
        return unsupported(
            "a '\\' outside a literal, as in a universal character name,", token.span
        )
    return SourceError(unexpected(first), token.span)


class _Parser(c_parser.CParser):  # type: ignore[misc]
    def __init__(self, tokens: Iterable[Token], whole: str, refusals: Refusals) -> None:
        super().__init__()
        self.refusals, self.typedefs = refusals, Typedefs()
        self.rest, self.whole, self.index = iter(tokens), whole, 0
        self.tokens: list[Token] = []
        self.ahead: list[Any] = []  # `tokens`, padded with two `None`s for the lookahead
        self.types: list[str | None] = []
        self.statements = 0  # the open conditionals and loops
        self.take_more()

    def take_more(self) -> None:
        batch = list(islice(self.rest, _BATCH))
        _classify(batch, self.refusals)
        self.tokens += batch
        self.ahead[-2:] = [*batch, None, None]
        self.types[-2:] = [*(token.type for token in batch), None, None]
        self.low = len(self.tokens) - 2  # the index at which the lookahead runs out

    def fail(self, what: str) -> NoReturn:
        # A type that the subset lacks, such as `FILE`, is read as a name, and the parser fails at
        # the name after it. Report the type, not the syntax.
        for token in self.tokens[max(self.index - 1, 0) : self.index + 1]:
            if token.value in FOREIGN_NAMES and self._peek_type() == NAME:
                raise unsupported(FOREIGN_NAMES[token.value], token.span)
        error = expected(what, self.tokens, self.index, self.whole)
        raise SourceError(error.message + self.mistyped_keyword(), error.span)

    def mistyped_keyword(self) -> str:
        """A hint, if the statement starts with a name that is almost a keyword."""
        start = self.index
        while start and self.types[start - 1] not in ("SEMI", "LBRACE", "RBRACE", INCLUDE):
            start -= 1
        if self.types[start] != NAME or self.types[start + 1] in ("EQUALS", "LBRACKET", "COLON"):
            return ""
        word = self.tokens[start].value
        hint = suggestion(word.lower(), KEYWORDS) if len(word) > 1 else ""
        return hint and f"{hint[:-1]} for {quoted(self.tokens[start])}?"

    def refuse(self, construct: str, token: Token | None = None) -> None:
        self.refusals.add(unsupported(construct, (token or self.tokens[self.index]).span))

    # The token stream.

    def _peek(self, k: int = 1) -> Any:
        return self.ahead[self.index + k - 1]

    def _peek_type(self, k: int = 1) -> str | None:
        return self.types[self.index + k - 1]

    def _advance(self) -> Any:
        token = self.ahead[self.index] or self.fail("more")
        self.index += 1
        if self.index == self.low:
            self.take_more()
        if self.typedefs.meanings:
            self.mark_types()
        return token

    def _accept(self, token_type: str) -> Any:
        return self._advance() if self.types[self.index] == token_type else None

    def _expect(self, token_type: str) -> Any:
        return self._accept(token_type) or self.fail(_SPELLINGS[token_type])

    def _mark(self) -> int:
        return self.index

    def _reset(self, mark: int) -> None:
        self.index = mark

    def _tok_coord(self, tok: Any) -> Any:
        return tok.span

    def _parse_error(self, msg: str, coord: Any) -> NoReturn:
        if msg == "Invalid expression":
            self.fail("an expression")
        if msg.startswith("Storage class") and isinstance(coord, Span):
            raise SourceError("a cast cannot have a storage class", coord)
        self.fail("a name")

    # Which names are types. pycparser would look each name up in every open scope, which takes
    # time quadratic in the depth of nesting.

    def mark_types(self) -> None:
        """Mark each of the next two tokens as a type or a name. A label is never a type."""
        for n in (self.index, self.index + 1):
            if (token := self.ahead[n]) and token.value in self.typedefs.meanings:
                is_label = self.types[n - 1] == "GOTO" or self.types[n + 1 : n + 2] == ["COLON"]
                is_type = self._is_type_in_scope(token.value) and not is_label
                token.type = self.types[n] = TYPE if is_type else NAME

    def _is_type_in_scope(self, name: str) -> bool:
        return self.typedefs.is_type(name)

    def _add_typedef_name(self, name: str, coord: Any) -> None:
        self.typedefs.declare(name, is_type=True)

    def _add_identifier(self, name: str, coord: Any) -> None:
        self.typedefs.declare(name, is_type=False)

    def _push_scope(self) -> None:
        self.typedefs.open()

    def _pop_scope(self) -> None:
        self.typedefs.close()
        self.mark_types()

    def _parse_init_declarator(self, id_only: bool = False) -> Any:
        """Declare the variable before reading its initialiser, where it already hides a typedef."""
        first, declarator = self._peek(), self._parse_declarator()
        if self._peek_type() != "EQUALS":
            return {"decl": declarator}
        self._add_identifier(first.value, first.span)
        self._advance()
        return {"decl": declarator, "init": self._parse_initializer()}

    def _parse_enumerator(self) -> Any:
        if self._peek_type() == TYPE:
            self.types[self.index] = NAME
        return super()._parse_enumerator()

    # Chains and nests that `Nesting` cannot tell from the tokens alone.

    def check_depth(self, levels: int) -> None:
        if levels > NESTING:
            raise SourceError(TOO_DEEP, self.tokens[self.index - 1].span)

    def _parse_expression(self) -> Any:
        operands = [self._parse_assignment_expression()]
        while self._accept("COMMA"):
            self.check_depth(len(operands))
            operands.append(self._parse_assignment_expression())
        return c_ast.ExprList(operands, operands[0].coord) if operands[1:] else operands[0]

    def _parse_postfix_expression(self) -> Any:
        e, length = self._parse_primary_expression(), 0
        while self.types[self.index] in _POSTFIX:
            token = self._advance()
            self.check_depth(length := length + 1)
            if token.type == "LBRACKET":
                e = c_ast.ArrayRef(e, self._parse_expression(), e.coord)
                self._expect("RBRACKET")
            elif token.type == "LPAREN":
                is_empty = self._peek_type() == "RPAREN"
                args = None if is_empty else self._parse_argument_expression_list()
                e = c_ast.FuncCall(e, args, e.coord)
                self._expect("RPAREN")
            elif token.type in ("PERIOD", "ARROW"):
                e = c_ast.StructRef(e, token.value, self._advance().value, e.coord)
            else:
                e = c_ast.UnaryOp("p" + token.value, e, e.coord)
        return e

    def _parse_decl_suffixes(self, decl: Any) -> Any:
        """Read a declarator's `[...]` and `(...)` suffixes. pycparser's method is quadratic."""
        suffixes: list[Any] = []
        while (kind := self._peek_type()) in ("LBRACKET", "LPAREN"):
            parse = self._parse_array_decl if kind == "LBRACKET" else self._parse_function_decl
            suffixes.append(parse(decl))
            self.check_depth(len(suffixes))
        for outer, inner in pairwise(suffixes):
            outer.type = inner
        return self._type_modify_decl(decl, suffixes[0]) if suffixes else decl

    def _parse_selection_statement(self) -> Any:
        return self.nested(super()._parse_selection_statement)

    def _parse_iteration_statement(self) -> Any:
        return self.nested(super()._parse_iteration_statement)

    def nested(self, parse: Callable[[], Any]) -> Any:
        self.statements += 1
        self.check_depth(self.statements)
        statement = parse()
        self.statements -= 1
        return statement

    # Literals.

    def _parse_constant(self) -> Any:
        token = self._advance()
        return c_ast.Constant("int", token.value, token.span)

    def _parse_unified_string_literal(self) -> Any:
        span, parts = self._peek().span, []
        while token := self._accept(STRING):
            parts.append(literals.string(token.value, token.span))
        return c_ast.Constant("string", b"".join(parts), span)

    def _parse_pppragma_directive(self) -> Any:
        token = self._advance()
        return c_ast.Pragma(token.value[1:-1], token.span)

    # Refuse what pycparser accepts but C17 does not.

    def _parse_external_declaration(self) -> Any:
        if not self._starts_declaration() and self._peek_type() != INCLUDE:
            self.fail("a declaration, which starts with 'int' or 'void'")
        return super()._parse_external_declaration()

    def _parse_declaration_specifiers(self, allow_no_type: bool = False) -> Any:
        specifiers, has_type, span = self._parse_specifiers(allow_storage_and_function=True)
        if not has_type:
            self.fail("'int' or 'void'")
        return specifiers, has_type, span

    def _parse_parameter_declaration(self) -> Any:
        start = self.index
        parameter = super()._parse_parameter_declaration()
        for token in self.tokens[start : start + 2]:
            if token.type in ("STATIC", "EXTERN"):
                raise SourceError(f"a parameter cannot be '{token.value}'", token.span)
        parameter.coord = parameter.coord or self.tokens[start].span
        return parameter

    def _build_declarations(self, spec: Any, decls: Any, typedef_namespace: bool = False) -> Any:
        if "typedef" in spec["storage"] and any(each.get("init") for each in decls):
            raise SourceError("a typedef cannot have an initialiser", decls[0]["decl"].coord)
        return super()._build_declarations(spec, decls, typedef_namespace)

    def _parse_expression_statement(self) -> Any:
        if self._peek_type() != "SEMI" and not self._starts_expression():
            self.fail("a statement")
        return super()._parse_expression_statement()

    def _starts_statement(self) -> bool:
        return bool(super()._starts_statement()) or self.fail("a statement after the label")

    # Refuse the constructs outside the subset that are easiest to recognise while parsing.

    def _parse_function_definition(self, spec: Any, decl: Any) -> Any:
        if self._peek_type() != "LBRACE" or not isinstance(decl, c_ast.FuncDecl):
            self.fail("';'")
        return super()._parse_function_definition(spec, decl)

    def _parse_declaration_end(self, decls: Any) -> Any:
        if self._peek_type() == "LBRACE" and isinstance(decls[-1].type, c_ast.FuncDecl):
            self.refuse("a nested function definition")
            self._parse_compound_statement()
        else:
            self._expect("SEMI")
        return decls

    def _parse_identifier_list(self) -> NoReturn:
        if self._peek_type() == NAME and self._peek_type(2) in ("COMMA", "RPAREN"):
            self.refuse("an old-style (K&R) parameter, with no type,")
        self.fail("a parameter's type or ')'")

    def _try_parse_paren_type_name(self) -> Any:
        if self.types[self.index] != "LPAREN":
            return None
        cast = super()._try_parse_paren_type_name()
        if cast and self._peek_type() == "LBRACE":
            self.refuse("a compound literal", cast[2])
        return cast
