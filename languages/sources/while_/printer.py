"""Surface to WHILE text."""

from stagewise.languages import syntax as s
from stagewise.languages.sources import layout
from stagewise.languages.sources.layout import PREFIX, Phrase, SemicolonPage, inexpressible, infix
from stagewise.languages.sources.while_.reader import ESCAPES, SPELLINGS, read

_LINE_END = s.PrintText(b"\n")


def show(program: s.Program) -> str:
    if program.procedures:
        inexpressible(program.procedures[0], "WHILE")
    made = {new.array: ((0, new.count - 1),) for new in program.walk(s.Clear)}
    for variable in program.globals:
        if variable != s.Variable(variable.name, bounds=made.get(variable.name, variable.bounds)):
            inexpressible(variable, "WHILE")
    printer = _Printer(whole_lines=_writes_whole_lines(program))
    if not printer.whole_lines and not any(b"\n" in w.text for w in program.walk(s.PrintText)):
        raise ValueError("a WHILE program that writes must have a line end")
    printer.statements(program.main.body)
    return printer.text(read)


def _writes_whole_lines(program: s.Program) -> bool:
    """Whether all output is in whole lines, so that each `write` can supply its own line end."""
    for node in program.walk((s.Procedure, s.Block, s.If, s.While, s.ForUpto)):
        for body in (node.then, node.orelse) if isinstance(node, s.If) else (node.body,):
            for stmt, following in zip(body, (*body[1:], None), strict=False):
                if isinstance(stmt, s.PrintNumber) and following != _LINE_END:
                    return False
    texts = [write.text for write in program.walk(s.PrintText)]
    return all(text.endswith(b"\n") and text.count(b"\n") == 1 for text in texts)


class _Printer(SemicolonPage):
    opening, closing = "{", "}"

    def __init__(self, whole_lines: bool) -> None:
        super().__init__()
        self.whole_lines = whole_lines

    def written(self, body: s.Body) -> s.Body:
        """The statements but for the line ends that `write` adds."""
        if not self.whole_lines:
            return body
        pairs = zip((None, *body), body, strict=False)
        return tuple([stmt for before, stmt in pairs if not isinstance(before, s.PrintNumber)])

    def statement(self, stmt: s.Stmt) -> None:
        match stmt:
            case s.Block(body):
                self.block(body)
            case s.If(test, then, orelse):
                self.choice(_expr(test).text, then, orelse)
            case s.While(test, body):
                self.arm(f"while {_expr(test).text} do", body)
            case s.ForUpto(s.Var(name), first, last, body):
                self.arm(f"for {name} := {_expr(first).text} upto {_expr(last).text} do", body)
            case s.PrintText(text):
                shown = text[:-1] if self.whole_lines else text
                self.write(f"write {layout.literal(shown, ESCAPES)}")
            case _:
                self.write(_simple(stmt))


def _simple(stmt: s.Stmt) -> str:
    match stmt:
        case s.Assign(place, s.ReadNumber()):
            return f"read {_expr(place).text}"
        case s.Assign(place, value):
            return f"{_expr(place).text} := {_expr(value).text}"
        case s.Eval(s.Update("+" | "-" as op, place, value)):
            return f"{_expr(place).text} {op}= {_expr(value).text}"
        case s.PrintNumber(value):
            return f"write {_expr(value).text}"
        case s.Clear(array, s.Const(0), count):
            return f"new({array}[{count}])"
        case s.Break():
            return "break"
    inexpressible(stmt, "WHILE")


def _expr(e: s.Expr) -> Phrase:
    match e:
        case s.Const(word) | s.Var(word):
            return Phrase(str(word), PREFIX)
        case s.Index(array, (subscript,)):
            return Phrase(f"{array}[{_expr(subscript).text}]", PREFIX)
        case s.Unary("-", operand):
            return layout.negated(_expr(operand))
        case s.Not(operand):
            return Phrase(f"!{_expr(operand).at(layout.NOT)}", layout.NOT)
        case s.Binary(op, left, right) if op in SPELLINGS:
            return infix(_expr(left), SPELLINGS[op][0], _expr(right), layout.LEVELS[op])
        case s.And(left, right):
            return infix(_expr(left), "&&", _expr(right), layout.CONJUNCTION)
        case s.Or(left, right):
            return infix(_expr(left), "||", _expr(right), layout.DISJUNCTION)
    inexpressible(e, "WHILE")
