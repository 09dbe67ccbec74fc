"""CSC488 text to Surface."""

from lark import Token

from stagewise import SourceError, Span, rule
from stagewise.languages import syntax as s
from stagewise.languages.operators import LARGEST
from stagewise.languages.sources.builder import Builder, Parts, makers, nodes, spelt
from stagewise.languages.sources.csc488.checks import Truth, check
from stagewise.languages.sources.parser import Parser
from stagewise.languages.sources.tokens import span, string

LONGEST_TEXT = 255
SPELLINGS = spelt({"==": ["="], "!=": ["not="]})
OPERATORS = {**makers(SPELLINGS), "and": s.And, "or": s.Or}
_SIGNS = {"ASSIGN": ":=", "AT_MOST": "<=", "AT_LEAST": ">=", "UNEQUAL": "not=", "DOTS": ".."}


class _Builder(Builder):
    """A declaration or statement gives one node or a tuple of them. An empty scope gives none."""

    operators = OPERATORS
    smallest = -LARGEST

    def scope(self, parts: Parts) -> s.Block | s.Body:
        body = self.statements(parts[1:-1])
        return s.Block(body, span=span(parts[0])) if body else ()

    def statements(self, parts: Parts) -> s.Body:
        return tuple(stmt for part in parts for stmt in (part if type(part) is tuple else (part,)))

    def variables(self, parts: Parts) -> s.Body:
        cell = _cell(parts[-1])
        return tuple(s.Declare(each.replace(cell=cell), span=each.span) for each in nodes(parts))

    def declared(self, parts: Parts) -> s.Variable:
        return s.Variable(parts[0].value, bounds=tuple(parts[2::2]), span=span(parts[0]))

    def bound(self, parts: Parts) -> tuple[int, int]:
        low, high = parts[0].value if parts[1:] else 1, parts[-1].value
        if low > high:
            raise SourceError(f"the lower bound {low} exceeds the upper bound {high}", at=parts[0])
        return low, high

    def parameter(self, parts: Parts) -> s.Variable:
        return s.Variable(parts[0].value, _cell(parts[2]), span=span(parts[0]))

    def head(self, parts: Parts) -> s.Procedure:
        result = _cell(parts[-1]) if parts[0].type == "FUNC" else None
        return s.Procedure(parts[1].value, nodes(parts), (), result=result, span=span(parts[1]))

    def routine(self, parts: Parts) -> s.Define:
        head, scope = parts
        return s.Define(head.replace(body=scope and scope.body), span=head.span)

    def forward(self, parts: Parts) -> s.Forward:
        return s.Forward(parts[1], span=parts[1].span)

    def call_statement(self, parts: Parts) -> s.Eval:
        return s.Eval(parts[0], span=parts[0].span)

    def if_(self, parts: Parts) -> s.If:
        return s.If(parts[1], parts[3], parts[5] if parts[5:] else (), span=span(parts[0]))

    def while_(self, parts: Parts) -> s.While:
        return s.While(parts[1], parts[3], span=span(parts[0]))

    def repeat(self, parts: Parts) -> s.Repeat:
        return s.Repeat(parts[1], parts[3], span=span(parts[0]))

    def exit(self, parts: Parts) -> s.Stmt:
        at = span(parts[0])
        return s.If(parts[2], (s.Break(span=at),), span=at) if parts[1:] else s.Break(span=at)

    def put(self, parts: Parts) -> s.Body:
        return nodes(parts)

    def get(self, parts: Parts) -> s.Body:
        return tuple(s.Assign(p, s.ReadNumber(span=p.span), span=p.span) for p in nodes(parts))

    def number_output(self, parts: Parts) -> s.PrintNumber:
        return s.PrintNumber(parts[0], span=parts[0].span)

    def text_output(self, parts: Parts) -> s.PrintText:
        at = span(parts[0])
        if len(parts[0]) - 2 > LONGEST_TEXT:
            raise SourceError(f"a string holds at most {LONGEST_TEXT} characters", at=at)
        return s.PrintText(string(parts[0]), span=at)

    def newline(self, parts: Parts) -> s.PrintText:
        return s.PrintText(b"\n", span=span(parts[0]))

    def relation(self, parts: Parts) -> Token:
        sign: Token = parts[0]
        return Token.new_borrow_pos(sign.type, _SIGNS.get(sign.type, sign), sign)

    def truth(self, parts: Parts) -> Truth:
        return Truth(super().truth(parts), span=span(parts[0]))


def _cell(keyword: Token) -> s.Cell:
    return "word" if keyword.type == "INTEGER" else "truth"


_PARSER = Parser(__file__, _Builder(), OPERATORS, _SIGNS)


@rule
def _untyped(truth: Truth) -> s.Expr:
    return truth.value


def read(text: str) -> s.Program:
    scope, start = _PARSER.parse(text), Span(1, 1)
    main = s.main_program(*(scope and scope.body)).replace(span=start)
    check(main)
    return s.Program((), (), _untyped(main), span=start)
