"""Surface to CSC488 text. Surface has no types, so the context tells `true` from 1."""

import re
from itertools import groupby

from stagewise.languages import syntax as s
from stagewise.languages.sources import layout
from stagewise.languages.sources.csc488.checks import BOOLEAN, INTEGER
from stagewise.languages.sources.csc488.reader import SPELLINGS, read
from stagewise.languages.sources.layout import PREFIX, Page, Phrase, inexpressible, infix
from stagewise.languages.sources.scopes import Scopes

_DECLARATIONS = (s.Declare, s.Define, s.Forward)


def show(program: s.Program) -> str:
    for outside in (*program.globals, *program.procedures):
        inexpressible(outside, "CSC488")
    printer = _Printer()
    printer.scope(program.main)
    return printer.text(read)


def _kind(stmt: s.Stmt) -> object:
    """Neighbours of one kind are written as one `put`, or as one `var`."""
    if isinstance(stmt, s.PrintNumber | s.PrintText):
        return "put"
    return stmt.variable.cell if isinstance(stmt, s.Declare) else object()


class _Printer(Page):
    def __init__(self) -> None:
        super().__init__()
        self.names: Scopes[s.Variable | s.Procedure] = Scopes()
        self.result: s.Cell | None = None

    def scope(self, owner: s.Procedure | s.Block) -> None:
        outer = self.result
        with self.names.nested():
            if isinstance(owner, s.Procedure):
                self.result = owner.result
                for param in owner.params:
                    self.names.declare(param.name, param)
            self.write("{")
            self.body(owner.body, "}", may_be_empty=True)
        self.result = outer

    def body(self, body: s.Body, closing: str, may_be_empty: bool = False) -> None:
        """The statements, then the word that closes them. A single one stays on the same line."""
        groups = [list(group) for _, group in groupby(body, _kind)]
        if isinstance(body[-1], _DECLARATIONS) if body else not may_be_empty:
            groups.append([s.Block(())])
        several = len(groups) > 1
        self.depth += several
        for group in groups:
            self.gap(new_line=several)
            self.statement(group)
        self.depth -= several
        self.gap(new_line=several or closing == "else")
        self.write(closing)

    def statement(self, group: list[s.Stmt]) -> None:
        match group[0]:
            case s.PrintNumber() | s.PrintText():
                self.write(f"put {', '.join([self.output(stmt) for stmt in group])}")
            case s.Declare(variable):
                names = ", ".join([self.declared(stmt) for stmt in group])
                self.write(f"var {names} : {_type(variable.cell)}")
            case s.Forward(head):
                self.write(f"forward {self.head(head)}")
            case s.Define(routine):
                self.write(f"{self.head(routine)} ")
                self.scope(routine)
            case s.Block() as block:
                self.scope(block)
            case s.If(test, (s.Break(),), ()):
                self.write(f"exit when {self.expr(test, BOOLEAN).text}")
            case s.If(test, then, orelse):
                self.write(f"if {self.expr(test, BOOLEAN).text} then")
                self.body(then, "else" if orelse else "fi")
                if orelse:
                    self.body(orelse, "fi")
            case s.While(test, body):
                self.write(f"while {self.expr(test, BOOLEAN).text} do")
                self.body(body, "end")
            case s.Repeat(body, test):
                self.write("repeat")
                self.body(body, f"until {self.expr(test, BOOLEAN).text}")
            case stmt:
                self.write(self.simple(stmt))

    def simple(self, stmt: s.Stmt) -> str:
        match stmt:
            case s.Assign(place, s.ReadNumber()):
                return f"get {self.expr(place).text}"
            case s.Assign(place, value):
                return f"{self.expr(place).text} := {self.expr(value, self.type(place)).text}"
            case s.Eval(s.Call() as call):
                return self.expr(call).text
            case s.Return(value):
                return f"result {self.expr(value, self.result).text}" if value else "return"
            case s.Break():
                return "exit"
        inexpressible(stmt, "CSC488")

    def output(self, stmt: s.Stmt) -> str:
        match stmt:
            case s.PrintNumber(value):
                return self.expr(value).text
            case s.PrintText(text) if b'"' not in text:
                lines = re.findall(b"\n|[^\n]+", text) or [b""]
                return ", ".join("newline" if x == b"\n" else layout.literal(x, {}) for x in lines)
        inexpressible(stmt, "CSC488")

    def declared(self, stmt: s.Stmt) -> str:
        match stmt:
            case s.Declare(s.Variable(name, _, bounds, initial=()) as variable, None):
                self.names.declare(name, variable)
                ranges = [str(high) if low == 1 else f"{low}..{high}" for low, high in bounds]
                return f"{name}[{', '.join(ranges)}]" if bounds else name
        inexpressible(stmt, "CSC488")

    def head(self, routine: s.Procedure) -> str:
        self.names.declare(routine.name, routine)
        params = ", ".join(f"{param.name} : {_type(param.cell)}" for param in routine.params)
        if routine.result is None:
            return f"proc {routine.name}({params})"
        return f"func {routine.name}({params}) : {_type(routine.result)}"

    def type(self, e: s.Expr) -> s.Cell | None:
        """An expression's type, or `None` if only its context can tell, as for 0 and 1."""
        match e:
            case s.Const(value):
                return None if value in (0, 1) else INTEGER
            case s.Var(name) | s.Index(name) | s.Call(name):
                named = self.names.visible.get(name)
                return (
                    named.result
                    if isinstance(named, s.Procedure)
                    else named.cell
                    if named
                    else None
                )
            case s.Cond(_, then, orelse):
                return self.type(then) or self.type(orelse)
            case s.Unary() | s.Binary("+" | "-" | "*" | "/"):
                return INTEGER
        return BOOLEAN

    def expr(self, e: s.Expr, wanted: s.Cell | None = INTEGER) -> Phrase:
        match e:
            case s.Unary("-", operand):
                return layout.negated(self.expr(operand))
            case s.Not(operand):
                return Phrase(f"not {self.expr(operand, BOOLEAN).at(layout.NOT)}", layout.NOT)
            case s.Binary(op, left, right) if op in SPELLINGS:
                both = (self.type(left) or self.type(right)) if op in ("==", "!=") else INTEGER
                sign = SPELLINGS[op][0]
                return infix(self.expr(left, both), sign, self.expr(right, both), layout.LEVELS[op])
            case s.And(left, right) | s.Or(left, right):
                sign = type(e).__name__.lower()
                level = layout.CONJUNCTION if sign == "and" else layout.DISJUNCTION
                return infix(self.expr(left, BOOLEAN), sign, self.expr(right, BOOLEAN), level)
        return Phrase(self.operand(e, wanted), PREFIX)

    def operand(self, e: s.Expr, wanted: s.Cell | None) -> str:
        match e:
            case s.Const(0 | 1 as value) if wanted == BOOLEAN:
                return "true" if value else "false"
            case s.Const(word) | s.Var(word):
                return str(word)
            case s.Index(name, subscripts):
                return f"{name}[{', '.join([self.expr(each).text for each in subscripts])}]"
            case s.Cond(test, then, orelse):
                arms = f"{self.expr(then, wanted).text} : {self.expr(orelse, wanted).text}"
                return f"({self.expr(test, BOOLEAN).text} ? {arms})"
            case s.Call(name, args):
                routine = self.names.visible.get(name)
                if isinstance(routine, s.Procedure) and len(routine.params) == len(args):
                    pairs = zip(args, routine.params, strict=True)
                    return f"{name}({', '.join([self.expr(a, p.cell).text for a, p in pairs])})"
        inexpressible(e, "CSC488")


def _type(cell: s.Cell) -> str:
    if cell == "byte":
        raise ValueError("CSC488 has no bytes")
    return "boolean" if cell == BOOLEAN else "integer"
