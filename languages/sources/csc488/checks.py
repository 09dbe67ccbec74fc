"""The scopes and types of CSC488."""

from stagewise import Node, SourceError
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import syntax as s
from stagewise.languages.sources.scopes import Scopes, wrong_count

INTEGER: s.Cell = "word"
BOOLEAN: s.Cell = "truth"
_A = {INTEGER: "an integer", BOOLEAN: "a boolean"}


class Truth(s.Expr):
    """`true` or `false`. Once the types are checked, it is replaced by its `value`, 1 or 0."""

    value: s.Expr


def check(main: s.Procedure) -> None:
    _Checker(main, Scopes()).scope(main.body, in_loop=False)


class _Checker:
    """Checks the body of one routine."""

    def __init__(self, routine: s.Procedure, names: Scopes[s.Variable | s.Procedure]) -> None:
        self.routine = routine
        self.names = names

    def scope(self, body: s.Body, in_loop: bool, params: tuple[s.Variable, ...] = ()) -> None:
        promised: dict[str, s.Procedure] = {}
        with self.names.nested():
            for param in params:
                self.declare(param)
            for stmt in body:
                match stmt:
                    case s.Declare(variable):
                        self.declare(variable)
                    case s.Forward(head):
                        self.declare(head)
                        self.scope((), False, head.params)
                        promised[head.name] = head
                    case s.Define(routine):
                        self.define(routine, promised.pop(routine.name, None))
                    case _:
                        self.statement(stmt, in_loop)
        for head in promised.values():
            raise SourceError(f"{head.name!r} is declared 'forward' but given no body", at=head)

    def declare(self, named: s.Variable | s.Procedure) -> None:
        if self.names.innermost(named.name):
            raise SourceError(f"{named.name!r} is declared already in this scope", at=named)
        self.names.declare(named.name, named)

    def define(self, routine: s.Procedure, head: s.Procedure | None) -> None:
        if head is None:
            self.declare(routine)
        elif _signature(head) != _signature(routine):
            raise SourceError(f"{routine.name!r} differs from its 'forward' head", at=routine)
        _Checker(routine, self.names).scope(routine.body, False, routine.params)

    def statements(self, body: s.Body, in_loop: bool) -> None:
        for stmt in body:
            self.statement(stmt, in_loop)

    def statement(self, stmt: s.Stmt, in_loop: bool) -> None:
        match stmt:
            case s.Assign(place, s.ReadNumber()):
                self.expect(INTEGER, place, "what 'get' fills")
            case s.Assign(place, value):
                self.expect(self.type(place), value, "the value assigned here")
            case s.PrintNumber(value):
                self.expect(INTEGER, value, "what 'put' writes")
            case s.Eval(s.Call(name) as call):
                if self.call(call) is not None:
                    raise SourceError(f"{name!r} is a function: its value must be used", at=call)
            case s.Block(body):
                self.scope(body, in_loop)
            case s.If(test, then, orelse):
                self.expect(BOOLEAN, test, "a condition")
                self.statements(then + orelse, in_loop)
            case s.While(test, body) | s.Repeat(body, test):
                self.expect(BOOLEAN, test, "a condition")
                self.statements(body, True)
            case s.Break() if not in_loop:
                raise SourceError("'exit' must stand inside a loop of its own routine", at=stmt)
            case s.Return(value):
                result = self.routine.result
                if self.routine.name == s.MAIN or (value is None) != (result is None):
                    word, kind = ("result", "function") if value else ("return", "procedure")
                    raise SourceError(f"'{word}' must stand directly in a {kind}", at=stmt)
                if value and result:
                    self.expect(result, value, f"the result of {self.routine.name!r}")

    def expect(self, wanted: s.Cell, e: s.Expr, role: str) -> s.Cell:
        found = self.type(e)
        if found != wanted:
            raise SourceError(f"{role} must be {_A[wanted]}, but this is {_A[found]}", at=e)
        return found

    def type(self, e: s.Expr) -> s.Cell:
        match e:
            case s.Var(name):
                return self.variable(name, (), e)
            case s.Binary("==" | "!=", left, right):
                self.expect(self.type(left), right, "like the left side, the right side")
                return BOOLEAN
            case s.Binary(op, left, right):
                for operand in (left, right):
                    self.expect(INTEGER, operand, f"an operand of '{op}'")
                return INTEGER if op in "+-*/" else BOOLEAN
            case s.Index(name, subscripts):
                return self.variable(name, subscripts, e)
            case s.And(left, right) | s.Or(left, right):
                for operand in (left, right):
                    self.expect(BOOLEAN, operand, f"an operand of '{type(e).__name__.lower()}'")
                return BOOLEAN
            case s.Unary(_, operand):
                return self.expect(INTEGER, operand, "the operand of '-'")
            case s.Not(operand):
                return self.expect(BOOLEAN, operand, "the operand of 'not'")
            case s.Cond(test, then, orelse):
                self.expect(BOOLEAN, test, "a condition")
                return self.expect(self.type(then), orelse, "like the first arm, the second")
            case s.Call(name):
                result = self.call(e)
                if result is None:
                    raise SourceError(f"{name!r} is a procedure, so it has no value", at=e)
                return result
        return BOOLEAN if isinstance(e, Truth) else INTEGER

    def variable(self, name: str, subscripts: tuple[s.Expr, ...], use: Node) -> s.Cell:
        variable = self.lookup(name, use)
        if not isinstance(variable, s.Variable):
            raise SourceError(f"{name!r} is a routine, not a variable", at=use)
        if subscripts and not variable.bounds:
            raise SourceError(f"{name!r} is not an array", at=use)
        if len(subscripts) != len(variable.bounds):
            raise wrong_count(repr(name), len(variable.bounds), len(subscripts), use, "subscript")
        for subscript in subscripts:
            self.expect(INTEGER, subscript, "a subscript")
        return variable.cell

    def call(self, call: s.Call) -> s.Cell | None:
        routine = self.lookup(call.name, call)
        if not isinstance(routine, s.Procedure):
            raise SourceError(f"{call.name!r} is a variable, not a routine", at=call)
        if len(call.args) != len(routine.params):
            raise wrong_count(repr(call.name), len(routine.params), len(call.args), call)
        for param, argument in zip(routine.params, call.args, strict=True):
            self.expect(param.cell, argument, f"the argument for {param.name!r}")
        return routine.result

    def lookup(self, name: str, use: Node) -> s.Variable | s.Procedure:
        if name not in self.names.visible:
            near = suggestion(name, self.names.visible)
            raise SourceError(f"{name!r} is not declared{near}", at=use)
        return self.names.visible[name]


def _signature(routine: s.Procedure) -> list[s.Cell | None]:
    return [routine.result, *(param.cell for param in routine.params)]
