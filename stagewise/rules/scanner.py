"""Reads formulas, and patterns in format 1."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, NoReturn

from stagewise.framework import SourceError, Span
from stagewise.framework.nodes import atoms
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.nodes.shape import REQUIRED, SHAPES
from stagewise.rules.terms import (
    Call,
    Make,
    Name,
    Operation,
    Rest,
    Row,
    Term,
    Value,
    operation,
    term_of,
)
from stagewise.rules.words import CONSTANTS

DEEPEST = 50  # Python compiles no deeper code
TOO_DEEP = f"a rule nests at most {DEEPEST} deep"

# C's binary operators, the loosest first. One that is a name, such as `op`, is looser than all.
_ROWS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"]
_LEVELS = {op: level for level, row in enumerate(_ROWS, 2) for op in row.split()}
_HEAD = re.compile(r'\(\s*([A-Z][a-z]\w*)(?:\s+[\w("[]|\s*\))')
_TOKEN = re.compile(
    r"""\s*+ ( b?"(?:[^"\\]|\\.)*+" | \.\.\. | [0-9](?:\w|\.[0-9]|(?<=[0-9]e)[-+])*+
    | [^\W\d]\w*+(?:\.\w++)*+ | [<>=!]= | << | >> | && | \|\| | . | $ )""",
    re.VERBOSE,
)


class Scanner:
    """Reads `text` from `start` to its end. The text before `start` keeps the columns true."""

    def __init__(
        self, text: str, start: int, productions: Mapping[str, type], functions: Collection[str]
    ) -> None:
        self.text, self.productions, self.functions = text, productions, functions
        self.depth = 0
        self.move(start)

    def move(self, to: int) -> None:
        match = _TOKEN.match(self.text, to)
        assert match is not None
        self.done, self.token, (self.start, self.end) = to, match[1], match.span(1)

    def take(self, wanted: str | None = None) -> str:
        token = self.token
        if wanted not in (None, token):
            self.expected(repr(wanted))
        self.move(self.end)
        return token

    def whole(self, read: Callable[[], Term]) -> Term:
        term = read()
        if self.token:
            self.fail(f"did not expect {self.token[:100]!r} here")
        return term

    def nested(self, read: Callable[..., Term], *arguments: Any) -> Term:
        if (depth := self.depth) == DEEPEST:
            self.fail(TOO_DEEP)
        self.depth += 1
        term = read(*arguments)
        self.depth = depth
        return term

    def formula(self, least: int = 0) -> Term:
        left = self.operand()
        while True:
            if _LEVELS.get(self.token, -1) >= least:
                op = self.take()
                left = operation(op, left, self.nested(self.formula, _LEVELS[op] + 1))
            elif least <= 1 and (re.fullmatch(r"op\d*", self.token) or self.is_at_call()):
                left = Operation((self.atom(), left, self.nested(self.formula, 2)))
            elif least == 0 and self.token == "?":
                _, then, _ = self.take(), self.nested(self.formula), self.take(":")
                left = operation("?", left, then, self.nested(self.formula))
            else:
                return left

    def operand(self) -> Term:
        if self.token in ("-", "~", "!"):
            match self.take(), self.nested(self.operand):
                case "-", Value(int(n) | float(n)):
                    return Value(-n)
                case op, inner:
                    return operation(op, inner)
        if self.token != "(":
            return self.atom()
        _, inner, _ = self.take(), self.nested(self.formula), self.take(")")
        return inner

    def is_at_call(self) -> bool:
        return self.token in self.functions and self.text.startswith("(", self.end)

    def atom(self, around: type | None = None) -> Term:
        if self.is_at_call():
            function, _, arguments = self.take(), self.take("("), list[Term]()
            while self.token != ")":
                if arguments:
                    self.take(",")
                arguments.append(self.nested(self.formula))
            self.take()
            return Call(function, tuple(arguments))
        if self.token in CONSTANTS:
            return Call(self.take(), ())
        if self.token.isidentifier() and self.token not in atoms.WORDS:
            if self.text.startswith("(", self.end):
                hint = suggestion(self.token, self.functions)
                self.fail(f"there is no function {self.token[:100]!r}{hint}")
            return Name(self.take())
        if not re.match(r'\w|".', self.token):
            self.expected("a name or a value")
        owners = [around] if around else self.productions.values()  # a formula lies in no node
        try:
            value = atoms.read(self.token, (x for each in owners for x in atoms.enums_of(each)))
        except ValueError as error:
            self.fail(str(error))
        self.take()
        return Value(value)

    def is_at_node(self) -> bool:
        word = _TOKEN.match(self.text, self.end)
        return self.token == "(" and word is not None and word[1] in self.productions

    def typo(self) -> str:
        """The word after the parenthesis, if the text here looks like a node in format 1."""
        match = _HEAD.match(self.text, self.start)
        return match[1] if match else ""

    def pattern(self, around: type | None = None) -> Term:
        """A value in format 1, where a name, a call or a formula in parentheses may stand too."""
        if self.is_at_node():
            return self.nested(self.node)
        if self.token == "[":
            return self.nested(self.row, around)
        if typo := self.typo():
            self.fail(f"there is no production {typo[:100]!r}{suggestion(typo, self.productions)}")
        return self.operand() if self.token in ("(", "-") else self.atom(around)

    def row(self, around: type | None) -> Row:
        _, items = self.take(), list[Term]()
        while self.token != "]":
            if self.token == "..." and items and not isinstance(items[-1], Rest):
                _, items[-1] = self.take(), Rest(items[-1])
            else:
                items.append(self.pattern(around) if self.token else self.expected("']'"))
        self.take()
        return Row(tuple(items))

    def node(self) -> Make:
        _, cls = self.take(), self.productions[self.take()]
        fields, given = SHAPES[cls].fields, dict[str, Term]()
        positional = [each.name for each in fields if not each.keyword]
        head = f"{cls.__name__}({', '.join(positional)})"
        while self.token != ")":
            if not self.token:
                self.expected("')'")
            names = [each.name for each in fields if each.name not in given]
            if self.text.startswith("=", self.end):
                if self.token not in names:
                    self.fail(f"{head} has no other field {self.token[:100]!r}")
                name, _ = self.take(), self.take()
            elif not names or (name := names[0]) not in positional:
                self.fail(f"{head} has no more fields")
            given[name] = self.pattern(cls)
        for each in fields:
            if each.name not in given and not each.keyword:
                if each.default is REQUIRED:
                    self.fail(f"{head} needs its {each.name}")
                given[each.name] = term_of(each.default)
        self.take()
        return Make(cls, tuple([given.get(each.name) for each in fields]))

    def expected(self, wanted: str) -> NoReturn:
        found = f", not {self.token[:100]!r}" if self.token else ""
        self.fail(f"expected {wanted}{found}")

    def fail(self, message: str) -> NoReturn:
        raise SourceError(message, Span(1, self.start + 1)) from None
