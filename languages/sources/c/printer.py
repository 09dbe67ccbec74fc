"""Surface to compact C, for the trees that C can express."""

from math import prod

from stagewise import deep
from stagewise.languages import syntax as s
from stagewise.languages.sources.c.spelling import (
    ASSIGNMENT,
    cannot_express,
    declarator,
    expression,
    name,
)

_WIDTH, _DEEPEST_INDENT = 100, 20
_LIBRARY = {"printf": (s.Printf, s.Formatted), "scanf": (s.Scanf,), "abs": (s.Abs,)}
_ONE_LINERS = (s.Assign, s.Eval, s.Return, s.Break, s.Continue, s.Goto)
_AFTER_A_CASE = (*_ONE_LINERS, s.CaseLabel)


def show(program: s.Program) -> str:
    """Source that reads back as `program`. `ValueError` if C cannot express the tree."""
    if program.main != s.main_program(s.Return(s.Call("main", ()))):
        raise ValueError("in C the main program only calls the function 'main'")
    with deep():
        return _Printer(program).file()


class _Printer:
    def __init__(self, program: s.Program) -> None:
        self.program = program
        self.names = {node.name for node in program.walk((s.Variable, s.Procedure, s.Label))}
        self.lines: list[str] = []
        # How each name with linkage is declared without defining it.
        self.externs = {"putchar": "int putchar(int);", "getchar": "int getchar(void);"}
        for variable in program.globals:
            self.externs[variable.name] = f"extern int {declarator(variable)};"
        for procedure in program.procedures:
            self.externs[procedure.name] = f"{_head(procedure)};"

    def file(self) -> str:
        program, lines = self.program, self.lines
        for function, uses in _LIBRARY.items():
            if function in self.names and program.contains(uses):
                raise ValueError(f"C cannot call '{function}' where that name means something else")
        lines += ["int abs(int);"] * program.contains(s.Abs)
        if program.contains((s.Printf, s.Formatted, s.Scanf)):
            lines += ["#include <stdio.h>", *["#undef EOF"] * ("EOF" in self.names)]
        else:
            lines += [self.externs["putchar"]] * program.contains(s.PutChar)
            lines += [self.externs["getchar"]] * program.contains(s.ReadByte)
        lines += [f"int {_static(variable)};" for variable in program.globals]
        order = {procedure.name: i for i, procedure in enumerate(program.procedures)}
        early = {
            call.name: None
            for i, procedure in enumerate(program.procedures)
            for call in procedure.walk(s.Call)
            if order.get(call.name, i) > i
        }
        lines += [self.externs[callee] for callee in early]
        for procedure in program.procedures:
            self.braced(_head(procedure) + " ", procedure.body, 0)
        return "\n".join(lines) + "\n"

    def line(self, text: str, depth: int) -> None:
        self.lines.append("  " * min(depth, _DEEPEST_INDENT) + text)

    def braced(self, head: str, body: s.Body, depth: int) -> None:
        """`head { body }`, on one line if it is short and holds no more than three simple ones."""
        lines, first = self.lines, len(self.lines)
        self.line(head + "{", depth)
        self.statements(body, depth + 1)
        if len(lines) - first <= 4 and all(isinstance(stmt, _ONE_LINERS) for stmt in body):
            joined = " ".join([lines[first], *(line.lstrip() for line in lines[first + 1 :]), "}"])
            if len(joined) <= _WIDTH:
                lines[first:] = [joined]
                return
        self.line("}", depth)

    def governed(self, head: str, body: s.Body, depth: int) -> None:
        """`head`, then its body. An inner `if` always gets braces, so no `else` can dangle."""
        if len(body) == 1 and isinstance(body[0], _ONE_LINERS):
            self.line(f"{head} {_simple(body[0])};", depth)
        else:
            self.braced(head + " ", body, depth)

    def continuing(self, word: str) -> str:
        """The start of a line for `word`. A lone `}` on the last line joins it, as in `} else`."""
        if self.lines[-1].strip() != "}":
            return word
        self.lines.pop()
        return "} " + word

    def statements(self, body: s.Body, depth: int) -> None:
        for i, stmt in enumerate(body):
            following = body[i + 1] if i + 1 < len(body) else None
            match stmt:
                case s.Declare():
                    self.line(f"int {_local(stmt, following)};", depth)
                case s.Initialise() if i and _initialises(stmt, body[i - 1]):
                    pass
                case s.Static(variable):
                    self.line(f"static int {_static(variable)};", depth)
                case s.Extern(extern) if extern in self.externs:
                    self.line(self.externs[extern], depth)
                case s.Label() | s.CaseLabel():
                    bare = isinstance(following, s.Declare | s.Static | s.Extern | None)
                    self.line(f"{_label(stmt)}:{' ;' * bare}", depth - 1)
                case s.Block(inner):
                    self.braced("", inner, depth)
                case s.If():
                    self.if_(stmt, depth)
                case s.Switch(subject, inner):
                    self.governed(f"switch ({expression(subject)})", inner, depth)
                case s.While(test, inner):
                    self.governed(f"while ({expression(test)})", inner, depth)
                case s.DoWhile(inner, test):
                    self.governed("do", inner, depth)
                    self.line(f"{self.continuing('while')} ({expression(test)});", depth)
                case s.For(start, test, step, inner):
                    rest = [f" {expression(e)}" if e else "" for e in (test, step)]
                    self.governed(f"for ({_start(start)};{';'.join(rest)})", inner, depth)
                case _:
                    self.line(f"{_simple(stmt)};", depth)
            if i and isinstance(body[i - 1], s.CaseLabel) and isinstance(stmt, _AFTER_A_CASE):
                self.join()

    def join(self) -> None:
        """Put the last line at the end of the one before, if there is room."""
        if len(joined := f"{self.lines[-2]} {self.lines[-1].lstrip()}") <= _WIDTH:
            self.lines[-2:] = [joined]

    def if_(self, stmt: s.If, depth: int) -> None:
        word = "if"
        while True:
            self.governed(f"{word} ({expression(stmt.test)})", stmt.then, depth)
            if len(stmt.orelse) != 1 or not isinstance(stmt.orelse[0], s.If):
                break
            word, stmt = self.continuing("else if"), stmt.orelse[0]
        if stmt.orelse:
            self.governed(self.continuing("else"), stmt.orelse, depth)


def _simple(stmt: s.Stmt) -> str:
    match stmt:
        case s.Assign(place, value):
            return expression(s.Store(place, value))
        case s.Eval(value):
            return expression(value)
        case s.Return(result):
            return f"return {expression(result)}" if result else "return"
        case s.Break():
            return "break"
        case s.Continue():
            return "continue"
        case s.Goto(label):
            return f"goto {name(label)}"
    raise cannot_express(stmt)


def _label(stmt: s.Label | s.CaseLabel) -> str:
    if isinstance(stmt, s.Label):
        return name(stmt.name)
    if stmt.constant is None:
        return "default"
    return f"case {expression(s.Const(stmt.constant))}"


def _start(start: s.Body) -> str:
    """The first clause of a `for`: an expression, or one declaration of several variables."""
    if not (start and isinstance(start[0], s.Declare)):
        if len(start) > 1 or (start and not isinstance(start[0], s.Assign | s.Eval)):
            raise cannot_express(start[-1])
        return _simple(start[0]) if start else ""
    declarators: list[str] = []
    for previous, stmt, following in zip((None, *start), start, (*start[1:], None), strict=False):
        if isinstance(stmt, s.Declare):
            declarators.append(_local(stmt, following))
        elif isinstance(stmt, s.Assign) and _initialises(stmt, previous):
            declarators[-1] = _simple(stmt)
        elif not _initialises(stmt, previous):
            raise cannot_express(stmt)
    return "int " + ", ".join(declarators)


def _local(stmt: s.Declare, following: s.Stmt | None) -> str:
    variable, value = stmt.variable, stmt.value
    if isinstance(following, s.Initialise) and _initialises(following, stmt):
        return _initialised(variable, following.values)
    if value is None:
        return declarator(variable)
    # In C an initialiser sees the new variable, and not the one that it hides.
    seen = [v.name for v in value.walk(s.Var)] + [e.array for e in value.walk((s.Index, s.Row))]
    if variable.bounds or variable.name in seen:
        raise cannot_express(stmt)
    return _initialised(variable, ((0, value),))


def _static(variable: s.Variable) -> str:
    values = {position: s.Const(n) for position, n in variable.initial}
    return _initialised(variable, tuple(values.items()))


def _initialised(variable: s.Variable, values: tuple[tuple[int, s.Expr], ...]) -> str:
    head = declarator(variable)
    positions = [position for position, _ in values]
    if not values:
        return head
    if positions != sorted(set(positions)) or not 0 <= positions[0] <= positions[-1] < s.cells(
        variable
    ):
        raise cannot_express(variable)
    cells = [(position, expression(e, ASSIGNMENT)) for position, e in values]
    return f"{head} = {_nested(cells, [high + 1 for _, high in variable.bounds])}"


def _nested(cells: list[tuple[int, str]], sizes: list[int]) -> str:
    """An initialiser with all its braces. A value after a gap has a designator."""
    if not sizes:
        return cells[0][1]
    stride = prod(sizes[1:])
    rows: dict[int, list[tuple[int, str]]] = {}
    for position, text in cells:
        rows.setdefault(position // stride, []).append((position % stride, text))
    parts = [
        f"[{row}] = " * (row > 0 and row - 1 not in rows) + _nested(inner, sizes[1:])
        for row, inner in rows.items()
    ]
    return "{" + ", ".join(parts) + "}"


def _initialises(stmt: s.Stmt, previous: s.Stmt | None) -> bool:
    """Whether `stmt` sets the variable that `previous` has just declared with no value."""
    if not isinstance(previous, s.Declare) or previous.value is not None:
        return False
    variable = previous.variable
    if isinstance(stmt, s.Initialise):
        return stmt.array == variable.name and bool(variable.bounds)
    return isinstance(stmt, s.Assign) and stmt.place == s.Var(variable.name)


def _head(procedure: s.Procedure) -> str:
    if procedure.result not in ("word", None):
        raise cannot_express(procedure)
    params = ", ".join([f"int {declarator(p, is_parameter=True)}" for p in procedure.params])
    return f"{'int' if procedure.result else 'void'} {name(procedure.name)}({params or 'void'})"
