"""A function's definition: its statements, labels and jumps."""

from typing import Any

from pycparser import c_ast

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import syntax as s
from stagewise.languages.sources.c.constants import constant
from stagewise.languages.sources.c.conversions import converted
from stagewise.languages.sources.c.declarations import (
    declare_header,
    declare_in_block,
    declare_in_file,
    variable,
)
from stagewise.languages.sources.c.declarators import parameters
from stagewise.languages.sources.c.expressions import effect, value
from stagewise.languages.sources.c.scopes import Scopes
from stagewise.languages.sources.c.types import VOID, Function, Object


def define(definition: Any, scopes: Scopes) -> s.Procedure:
    symbol, at = declare_in_file(definition.decl, scopes), definition.coord
    assert symbol and isinstance(symbol.type, Function)
    symbol.define(at)
    function, params = _Body(symbol.name, symbol.type.result, scopes), []
    with scopes.block():
        for each in parameters(definition.decl.type, scopes, value):
            if not each.name:
                raise SourceError("a parameter of a definition needs a name", each.declared)
            params.append(variable(each, is_parameter=True))
        body = function.statements(definition.body.block_items or [])
    function.check_gotos()
    while scopes.temporaries:
        body = s.Declare(s.Variable(scopes.temporaries.pop(), span=at), span=at), *body
    result: s.Cell | None = None if function.result == VOID else "word"
    return s.Procedure(symbol.name, tuple(params), body, result=result, span=at)


class _Body:
    def __init__(self, name: str, result: Object, scopes: Scopes) -> None:
        self.name, self.result, self.scopes = name, result, scopes
        self.labels: dict[str, Span] = {}
        self.gotos: list[s.Goto] = []
        self.loops = 0
        self.switches: list[dict[int | None, Span]] = []

    def statements(self, items: list[Any]) -> s.Body:
        out: list[s.Stmt] = []
        for item in items:
            try:
                self.add(item, out)
            except SourceError as error:
                self.scopes.refusals.add(error)
        return tuple(out)

    def scope(self, stmt: Any) -> s.Body:
        """The body of an `if`, a loop or a switch. A body is a scope, so it needs no `Block`."""
        if type(stmt) is not c_ast.Compound:
            return self.statements([stmt] if stmt else [])
        with self.scopes.block():
            return self.statements(stmt.block_items or [])

    def loop_body(self, stmt: Any) -> s.Body:
        self.loops += 1
        body = self.scope(stmt)
        self.loops -= 1
        return body

    def add(self, stmt: Any, out: list[s.Stmt]) -> None:
        at, scopes = stmt.coord, self.scopes
        match type(stmt):
            case c_ast.Decl | c_ast.Typedef:
                out += declare_in_block(stmt, scopes)
            case c_ast.If:
                test = value(stmt.cond, scopes)
                out.append(s.If(test, self.scope(stmt.iftrue), self.scope(stmt.iffalse), span=at))
            case c_ast.Return:
                out.append(self.return_(stmt))
            case c_ast.For:
                out.append(self.for_(stmt))
            case c_ast.While:
                out.append(s.While(value(stmt.cond, scopes), self.loop_body(stmt.stmt), span=at))
            case c_ast.DoWhile:
                out.append(s.DoWhile(self.loop_body(stmt.stmt), value(stmt.cond, scopes), span=at))
            case c_ast.Compound:
                out.append(s.Block(self.scope(stmt), span=at))
            case c_ast.Switch:
                self.switches.append({})
                out.append(s.Switch(value(stmt.cond, scopes), self.scope(stmt.stmt), span=at))
                self.switches.pop()
            case c_ast.Case | c_ast.Default:
                out.append(self.case(stmt))
                out += self.statements(stmt.stmts)
            case c_ast.Label:
                _claim(self.labels, stmt.name, f"the label '{stmt.name}'", at)
                out.append(s.Label(stmt.name, span=at))
                self.add(stmt.stmt, out)
            case c_ast.Goto:
                self.gotos.append(s.Goto(stmt.name, span=at))
                out.append(self.gotos[-1])
            case c_ast.Break:
                if not (self.loops or self.switches):
                    raise SourceError("'break' is not inside a loop or a switch", at)
                out.append(s.Break(span=at))
            case c_ast.Continue:
                if not self.loops:
                    raise SourceError("'continue' is not inside a loop", at)
                out.append(s.Continue(span=at))
            case c_ast.EmptyStatement:
                pass
            case c_ast.Pragma:
                declare_header(stmt.string, at, scopes)
            case _:
                e = effect(stmt, scopes)
                out.append(
                    s.Assign(e.place, e.value, span=at)
                    if type(e) is s.Store
                    else s.Eval(e, span=at)
                )

    def return_(self, stmt: Any) -> s.Return:
        if (stmt.expr is None) != (is_void := self.result == VOID):
            rule = (
                "is void, so it cannot have" if is_void else f"returns {self.result}, so it needs"
            )
            raise SourceError(f"'{self.name}' {rule} a value after 'return'", stmt.coord)
        result = None if is_void else converted(value(stmt.expr, self.scopes), self.result)
        return s.Return(result, span=stmt.coord)

    def for_(self, stmt: Any) -> s.For:
        if type(stmt.init) is c_ast.DeclList:
            first = stmt.init.decls
            for decl in first:
                is_plain = type(decl) is c_ast.Decl and decl.storage in ([], ["register"])
                if not is_plain or type(decl.type) is c_ast.FuncDecl:
                    raise SourceError("a 'for' can declare only plain variables", decl.coord)
        else:
            first = [stmt.init] if stmt.init else []
        with self.scopes.block():
            start = self.statements(first)
            test = value(stmt.cond, self.scopes) if stmt.cond else None
            step = effect(stmt.next, self.scopes) if stmt.next else None
            return s.For(start, test, step, self.loop_body(stmt.stmt), span=stmt.coord)

    def case(self, stmt: Any) -> s.CaseLabel:
        is_case = type(stmt) is c_ast.Case
        if not self.switches:
            word = "case" if is_case else "default"
            raise SourceError(f"'{word}' is not inside a switch", stmt.coord)
        n = constant(value(stmt.expr, self.scopes), "a case") if is_case else None
        _claim(self.switches[-1], n, f"'case {n}'" if is_case else "'default'", stmt.coord)
        return s.CaseLabel(n, span=stmt.coord)

    def check_gotos(self) -> None:
        for goto in self.gotos:
            if goto.label not in self.labels:
                hint = suggestion(goto.label, self.labels)
                raise SourceError(f"'{self.name}' has no label '{goto.label}'{hint}", goto)


def _claim(taken: dict[Any, Span], key: object, what: str, at: Span) -> None:
    if key in taken:
        raise SourceError(f"{what} is repeated: it is also on line {taken[key].line}", at)
    taken[key] = at
