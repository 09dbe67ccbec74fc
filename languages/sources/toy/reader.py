"""Toy text to Surface."""

from functools import partial
from typing import TypeVar

from lark import Token

from stagewise import SourceError, Span, rule
from stagewise.languages import syntax as s
from stagewise.languages.sources.builder import (
    ARITHMETIC,
    Builder,
    Operators,
    Parts,
    body,
    nodes,
    operator,
)
from stagewise.languages.sources.parser import Parser
from stagewise.languages.sources.tokens import number, span, string
from stagewise.languages.sources.toy.jumps import check_jumps
from stagewise.languages.sources.toy.names import Names

ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"', "0": "\0"}
OPERATORS: Operators = {
    **ARITHMETIC,
    "div": operator("/"),
    **dict.fromkeys(("mod", "%"), operator("%")),
    **dict.fromkeys(("=", "=="), operator("==")),
    **dict.fromkeys(("<>", "!=", "/="), operator("!=")),
    **dict.fromkeys(("andalso", "&&"), s.And),
    **dict.fromkeys(("orelse", "||"), s.Or),
    "and": partial(s.Strict, "and"),
    "or": partial(s.Strict, "or"),
    "&": operator("&"),
    "|": operator("|"),
}
_JUMPS = {"GOTO": s.Goto, "LEAVE": s.Leave, "REDO": s.Redo}
_Arm = TypeVar("_Arm", s.Arm, s.ValueArm)


class _Builder(Builder):
    """Every declaration stays where it stands, until `read` sorts out the program's own."""

    operators = OPERATORS

    def scalar(self, parts: Parts) -> s.Declare:
        cell, name, *rest = parts
        variable = s.Variable(name.value, _cell(cell), span=span(name))
        return s.Declare(variable, rest[1] if rest else None, span=span(name))

    def array(self, parts: Parts) -> s.Declare:
        cell, name, _, size, _ = parts
        if not number(size):
            raise SourceError("an array has at least one element", at=span(size))
        variable = s.Variable(name.value, _cell(cell), ((0, number(size) - 1),), span=span(name))
        return s.Declare(variable, span=span(name))

    def procedure(self, parts: Parts) -> s.Define:
        _, name, *head, statement = parts
        params = tuple(
            s.Variable(each.value, span=span(each)) for each in head if each.type == "NAME"
        )
        at = span(name)
        return s.Define(s.Procedure(name.value, params, body(statement), span=at), span=at)

    def times(self, parts: Parts) -> s.Times:
        return s.Times(parts[1], body(parts[3]), span=span(parts[0]))

    def for_(self, parts: Parts) -> s.ForTo:
        return s.ForTo(parts[1], parts[3], parts[5], body(parts[7]), span=span(parts[0]))

    def loop(self, parts: Parts) -> s.Loop:
        return s.Loop(parts[1], span=span(parts[0]))

    def exit(self, parts: Parts) -> s.Stmt:
        at = span(parts[0])
        return s.If(parts[2], (s.Exit(span=at),), span=at) if parts[1:] else s.Exit(span=at)

    def guard(self, parts: Parts) -> s.Guard:
        return s.Guard(parts[0], body(parts[2]), span=parts[0].span)

    def do_od(self, parts: Parts) -> s.DoOd:
        return s.DoOd(nodes(parts), span=span(parts[0]))

    def select(self, parts: Parts) -> s.Select:
        return s.Select(nodes(parts), span=span(parts[0]))

    def arm(self, parts: Parts) -> s.Arm:
        return s.Arm(tuple(c.value for c in parts[0]), body(parts[2]), span=parts[0][0].span)

    def value_arm(self, parts: Parts) -> s.ValueArm:
        return s.ValueArm(tuple(c.value for c in parts[0]), parts[2], span=parts[0][0].span)

    def default(self, parts: Parts) -> Parts:
        return parts[1:2]

    def case(self, parts: Parts) -> s.Case:
        keyword, subject, *arms, default, _ = parts
        otherwise = body(default[0]) if default else None
        return s.Case(subject, _distinct(nodes(arms)), otherwise, span=span(keyword))

    def case_value(self, parts: Parts) -> s.CaseValue:
        keyword, subject, *arms, default, _ = parts
        otherwise = default[0] if default else None
        return s.CaseValue(subject, _distinct(nodes(arms)), otherwise, span=span(keyword))

    def labelled(self, parts: Parts) -> s.Labelled:
        name, _, *rest = parts
        return s.Labelled(name.value, body(rest[0]) if rest else (), span=span(name))

    def jump(self, parts: Parts) -> s.Stmt:
        return _JUMPS[parts[0].type](parts[1].value, span=span(parts[0]))

    def call_statement(self, parts: Parts) -> s.Eval:
        return s.Eval(self.call(parts[1:]), span=span(parts[0]))

    def print_number(self, parts: Parts) -> s.PrintNumber:
        return s.PrintNumber(nodes(parts)[0], span=span(parts[0]))

    def print_byte(self, parts: Parts) -> s.PrintByte:
        return s.PrintByte(parts[2], span=span(parts[0]))

    def print_text(self, parts: Parts) -> s.PrintText:
        return s.PrintText(string(parts[1], ESCAPES), span=span(parts[0]))

    def contents(self, parts: Parts) -> s.Deref:
        return s.Deref(parts[1], span=span(parts[0]))

    def address(self, parts: Parts) -> s.AddressOf:
        return s.AddressOf(parts[1].value, span=span(parts[0]))

    def read_number(self, parts: Parts) -> s.ReadNumber:
        return s.ReadNumber(span=span(parts[0]))

    def character(self, parts: Parts) -> s.Const:
        return s.Const(ord(string(parts[0], ESCAPES).decode()), span=span(parts[0]))


def _cell(keyword: Token) -> s.Cell:
    return "word" if keyword.type == "INT" else "byte"


def _distinct(arms: tuple[_Arm, ...]) -> tuple[_Arm, ...]:
    seen: set[int] = set()
    for arm in arms:
        for constant in arm.constants:
            if constant in seen:
                raise SourceError(f"this 'case' has the constant {constant} already", at=arm)
            seen.add(constant)
    return arms


_PARSER = Parser(__file__, _Builder(), OPERATORS)


@rule
def _addresses(name: s.Var, arrays: set[int]) -> s.Expr:
    """An array's name alone is its address."""
    return s.AddressOf(name.name) if id(name) in arrays else name


@rule
def _without_result(stmt: s.Return) -> s.Body:
    """The exit code is 0 whatever the main program returns."""
    return (stmt,) if stmt.value is None else (s.Eval(stmt.value), s.Return())


def read(text: str) -> s.Program:
    items: s.Body = _PARSER.parse(text)
    names = Names(items)
    if names.arrays_alone:
        items = _addresses(items, names.arrays_alone)
    procedures: list[s.Procedure] = []
    statements: list[s.Stmt] = []
    for item in items:
        match item:
            case s.Define(procedure):
                procedures.append(procedure)
            case s.Declare(variable, value):
                if value is not None:
                    target = s.Var(variable.name, span=item.span)
                    statements.append(s.Assign(target, value, span=item.span))
            case _:
                statements.append(item)
    start = Span(1, 1)
    main = _without_result(s.main_program(*statements).replace(span=start))
    for procedure in (*procedures, main):
        check_jumps(procedure)
    return s.Program(tuple(names.globals.values()), tuple(procedures), main, span=start)
