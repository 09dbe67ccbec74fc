"""Statements and expressions to stack code, with macros."""

import re
from dataclasses import dataclass, field

from stagewise import Node, SchemaError, fresh, scheme, transform
from stagewise.languages import syntax as s
from stagewise.languages.operators import NEGATED
from stagewise.languages.outcome import OVERFLOW
from stagewise.languages.targets.csc488 import Framed, MacroCode
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.languages.targets.csc488.frames import Cell, ClearCells, FramedProgram, Routine
from stagewise.languages.targets.csc488.instructions import op, ops, push
from stagewise.passes.analyses.tail_calls import gives_zero
from stagewise.passes.csc488 import templates
from stagewise.passes.csc488.powers import power_of
from stagewise.passes.csc488.templates import CLEAR, PUTS, Code

LINKAGE = 3  # words of a record: the result, the return address and the saved display entry


@dataclass
class Context:
    main: Routine
    routine: Routine
    gives_status: bool
    code: Code = field(default_factory=list)
    labels: dict[tuple[str, str | None], str] = field(default_factory=dict)
    epilogue: str = ""

    def label(self, name: str) -> str:
        return self._unique(self.routine.name, name)

    def entry(self, routine: str) -> str:
        return self._unique(routine, None)

    def _unique(self, routine: str, label: str | None) -> str:
        if (routine, label) not in self.labels:
            hint = re.sub(r"[^A-Za-z0-9_.]|^(?![A-Za-z_])", "_", label or routine)
            self.labels[routine, label] = fresh(hint)
        return self.labels[routine, label]


@transform(Framed, MacroCode, after={"call-bit-routines": "other bit operations have no template"})
def select_templates(program: FramedProgram) -> i.Assembly:
    """x := a <= b  =>  ADDR x; [a]; [b]; SWAP; LT; %NOT; STORE
    f(a)         =>  PUSH 0; PUSH back; [a]; %JMP f; back:

    The main program comes first, then the routines, then the support routines that are used.
    """
    main = program.main
    c = Context(main, main, not all(map(gives_zero, main.walk((s.Return, s.TailCall)))))
    for routine in (main, *program.procedures):
        emit(routine, c)
    used = {item.label for item in c.code if type(item) is i.Jmp}
    c.code += (templates.puts() if PUTS in used else []) + (
        templates.clear() if CLEAR in used else []
    )
    records = [LINKAGE + each.arguments + each.locals for each in program.procedures]
    return i.Assembly(tuple(c.code), 1 + main.locals + max(records, default=0), c.gives_status)


@scheme()
def emit(node: Node, c: Context) -> None:
    """The code of an expression leaves the stack as it was, plus its value."""
    raise SchemaError(f"no template does {type(node).__name__}")


def sequence(c: Context, *parts: s.Expr | s.Stmt | i.Item) -> None:
    for part in parts:
        if isinstance(part, i.Item):
            c.code.append(part)
        else:
            emit(part, c)


def address(cell: Cell) -> list[s.Expr | i.Item]:
    indexing: list[s.Expr | i.Item] = [] if cell.index is None else [cell.index, op("ADD")]
    return [op("ADDR", cell.level, cell.offset), *indexing]


def call(label: str, *arguments: s.Expr | i.Item) -> list[s.Expr | i.Item]:
    back = fresh("back")
    return [push(back), *arguments, i.Jmp(label), i.Label(back)]


@emit.case
def _routine(routine: Routine, c: Context) -> None:
    c.routine, c.epilogue = routine, fresh("epilogue")
    level, words = routine.level, routine.locals
    sequence(c, i.Label(c.entry(routine.name)), i.SaveContext(level))
    sequence(c, *([i.Reserve(words)] if words else []), *routine.body)
    if routine is not c.main:
        if c.code[-1] == i.Jmp(c.epilogue):
            c.code.pop()
        sequence(c, i.Label(c.epilogue), *([push(words), op("POPN")] if words else []))
        sequence(c, i.RestoreContext(level, routine.arguments), op("BR"))


@emit.case
def _expression(e: s.Expr, c: Context) -> None:
    match e:
        case s.Const(n):
            sequence(c, push(n))
        case Cell():
            sequence(c, *address(e), op("LOAD"))
        case s.Binary(operator, left) if power := power_of(e):
            sequence(c, left, *templates.by_power(operator, power))
        case s.Binary("%", left, s.Const(n)):
            sequence(c, left, *templates.remainder(n))
        case s.Binary(operator, left, right):
            sequence(c, left, right, *templates.binary(operator))
        case s.Unary(operator, operand):
            sequence(c, operand, *templates.unary(operator))
        case s.Not(operand):
            sequence(c, operand, i.Not())
        case s.Checked(value, low, high, trap):
            sequence(c, value, *templates.within(low, high, [i.Fault(trap)]))
        case s.Call(name, args):
            sequence(c, push(0), *call(c.entry(name), *args))
        case s.ReadNumber():
            sequence(c, op("READI"))
        case _:
            raise SchemaError(f"no template does {type(e).__name__}")


@emit.case
def _statement(stmt: s.Stmt, c: Context) -> None:
    match stmt:
        case s.Assign(Cell() as cell, value):
            sequence(c, *address(cell), value, op("STORE"))
        case s.Eval(value):
            sequence(c, value, op("POP"))
        case ClearCells(first, count):
            sequence(c, *call(CLEAR, *address(first), push(count)))
        case s.Label(name):
            sequence(c, i.Label(c.label(name)))
        case s.Goto(label):
            sequence(c, i.Jmp(c.label(label)))
        case s.Branch("==", left, s.Const(0), label):
            sequence(c, left, i.BFalse(c.label(label)))
        case s.Branch(relation, left, right, label):
            sequence(c, s.Binary(NEGATED[relation], left, right), i.BFalse(c.label(label)))
        case s.TailCall(
            name, args
        ):  # the callee may be nested in this routine, so the record stays
            sequence(c, s.Return(s.Call(name, args)))
        case s.Trap(kind):
            sequence(c, i.Fault(kind))
        case s.PrintNumber(value):
            sequence(c, value, op("PRINTI"))
        case s.PrintByte(s.Const() as byte):
            sequence(c, byte, op("PRINTC"))
        case s.PrintByte(value):  # PRINTC would quietly drop the eighth bit
            check = templates.within(i.UNDEFINED, i.LAST_CHARACTER, [i.Fault(OVERFLOW)])
            sequence(c, value, *check, op("PRINTC"))
        case _:
            raise SchemaError(f"no template does {type(stmt).__name__}")


@emit.case
def _text(stmt: s.PrintText, c: Context) -> None:
    """A NUL would end a string, and a lone character needs none."""
    for piece in re.findall(rb"\0|[^\0]+", stmt.text):
        sequence(c, *(call(PUTS, push(piece)) if piece[1:] else [push(piece[0]), op("PRINTC")]))


@emit.case
def _return(stmt: s.Return, c: Context) -> None:
    value = stmt.value or s.FALSE
    if c.routine is c.main:
        sequence(c, *([value] if c.gives_status else []), op("HALT"))
        return
    if not gives_zero(stmt):  # which the caller has put there
        sequence(c, s.Assign(Cell(c.routine.level, -c.routine.arguments - 2), value))
    sequence(c, i.Jmp(c.epilogue))


@emit.case
def _table(stmt: s.JumpTable, c: Context) -> None:
    """`BR` to the subject's own `%JMP`, in a row of them."""
    miss: Code = [op("POP"), i.Jmp(c.label(stmt.default))]
    if not stmt.cases:
        return sequence(c, stmt.subject, *miss)
    cases, table = dict(stmt.cases), fresh("table")
    low, high = min(cases), max(cases)
    sequence(c, stmt.subject, *templates.within(low, high, miss), push(low), op("SUB"))
    sequence(c, push(i.MACROS[i.Jmp].words), op("MUL"), push(table), *ops("ADD", "BR"))
    row = [i.Jmp(c.label(cases.get(n, stmt.default))) for n in range(low, high + 1)]
    sequence(c, i.Label(table), *row)
