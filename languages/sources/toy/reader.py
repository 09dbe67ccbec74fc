"""Toy text to Surface."""

from functools import partial
from typing import NoReturn, TypeVar

from lark import Token

from stagewise import SourceError, Span, rule
from stagewise.languages import syntax as s
from stagewise.languages.sources.builder import (
    Builder,
    Operators,
    Parts,
    body,
    makers,
    nodes,
    spelt,
)
from stagewise.languages.sources.parser import Parser
from stagewise.languages.sources.tokens import number, quoted, span, string
from stagewise.languages.sources.toy import chains
from stagewise.languages.sources.toy.bars import with_arms_separated
from stagewise.languages.sources.toy.jumps import check_jumps
from stagewise.languages.sources.toy.names import Names
from stagewise.text import normalise

ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"', "0": "\0"}
SPELLINGS = spelt({
    "/": ["/", "div"], "%": ["mod", "%"], "&": ["&"], "|": ["|"],
    "==": ["=", "=="], "!=": ["<>", "!=", "/="],
})  # fmt: skip
OPERATORS: Operators = {
    **makers(SPELLINGS),
    **dict.fromkeys(("andalso", "&&"), s.And),
    **dict.fromkeys(("orelse", "||"), s.Or),
    "and": partial(s.Strict, "and"),
    "or": partial(s.Strict, "or"),
}
_JUMPS = {"GOTO": s.Goto, "LEAVE": s.Leave, "REDO": s.Redo}
_Arm = TypeVar("_Arm", s.Arm, s.ValueArm)


class _Builder(Builder):
    """Builds each declaration in place. `read` later moves out the globals and the procedures."""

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
        params = tuple([s.Variable(each.value, span=span(each)) for each in head[1:-1:2]])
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

    def either(self, parts: Parts) -> NoReturn:
        sign = quoted(parts[1])
        message = f"list an arm's guards with ',', or put this {sign} in parentheses to compute one"
        raise SourceError(message, at=span(parts[1]))

    def arm(self, parts: Parts) -> tuple[chains.Guards, s.Body]:
        return parts[0], body(parts[2])

    def value_arm(self, parts: Parts) -> tuple[chains.Guards, s.Expr]:
        return parts[0], parts[2]

    def default(self, parts: Parts) -> Parts:
        return parts[1:2]

    def case(self, parts: Parts) -> s.Case | s.Select:
        keyword, subject, *rest, default, _ = parts
        guards, bodies = _arms(rest)
        at, otherwise = span(keyword), body(default[0]) if default else None
        if (constant := _constant_arms(s.Arm, guards, bodies)) is not None:
            return s.Case(subject, constant, otherwise, span=at)
        chain = [*zip(chains.tests(subject, guards, at), bodies, strict=True)]
        chain += [] if otherwise is None else [(s.Const(1, span=at), otherwise)]
        return s.Select(tuple([s.Guard(p, then, span=p.span) for p, then in chain]), span=at)

    def case_value(self, parts: Parts) -> s.Expr:
        keyword, subject, *rest, default, _ = parts
        guards, values = _arms(rest)
        at, otherwise = span(keyword), default[0] if default else None
        if (constant := _constant_arms(s.ValueArm, guards, values)) is not None:
            return s.CaseValue(subject, constant, otherwise, span=at)
        chain: s.Expr = otherwise or chains.NO_ARM.replace(subject=s.Const(0, span=at), span=at)
        for p, value in zip(chains.tests(subject, guards, at)[::-1], values[::-1], strict=True):
            chain = s.Cond(p, value, chain, span=at)
        return chain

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


def _arms(parts: Parts) -> tuple[list[chains.Guards], Parts]:
    """The guards of each arm, and what they guard."""
    arms = [part for part in parts if isinstance(part, tuple)]
    return [guards for guards, _ in arms], [guarded for _, guarded in arms]


def _constant_arms(
    make: type[_Arm], guards: list[chains.Guards], guarded: Parts
) -> tuple[_Arm, ...] | None:
    """The arms if every guard is a constant, or else `None`. A repeated constant is an error."""
    seen: set[int] = set()
    arms: list[_Arm] = []
    for each, what in zip(guards, guarded, strict=True):
        constants = tuple([guard.value for guard in each if isinstance(guard, s.Const)])
        for constant in constants:
            if constant in seen:
                raise SourceError(f"this 'case' has the constant {constant} already", at=each[0])
            seen.add(constant)
        arms.append(make(constants, what, span=each[0].span))
    return tuple(arms) if len(seen) == sum(map(len, guards)) else None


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
    items = chains.number_temporaries(with_arms_separated(_PARSER.parse, normalise(text)))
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
