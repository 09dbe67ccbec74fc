"""Surface to Toy text."""

from stagewise import SourceError
from stagewise.languages import syntax as s
from stagewise.languages.sources import layout
from stagewise.languages.sources.layout import PREFIX, Phrase, SemicolonPage, inexpressible, infix
from stagewise.languages.sources.toy import chains
from stagewise.languages.sources.toy.names import Names, implicit
from stagewise.languages.sources.toy.reader import ESCAPES, SPELLINGS, read


def show(program: s.Program) -> str:
    body = program.main.body
    if s.Declare in map(type, body):  # at the top level, it would declare a global
        body = (s.Block(body),)
    items = (*map(s.Define, program.procedures), *body)
    printer = _Printer()
    printer.statements((*_declarations(program.globals, items), *items))
    return printer.text(read)


def _declarations(variables: tuple[s.Variable, ...], items: s.Body) -> s.Body:
    """The fewest declarations that keep the globals in their order.

    Toy declares a variable at its first use, so the last globals may need no declaration.
    """
    try:
        used = Names(items, variables).globals
    except SourceError as error:
        raise layout.broken_rule(error) from error
    rank = {name: position for position, name in enumerate(used)}
    count, later = len(variables), len(used)
    for variable in reversed(variables):
        name = variable.name
        if variable != implicit(name) or name not in rank or rank[name] > later:
            break
        count, later = count - 1, rank[name]
    return tuple(map(s.Declare, variables[:count]))


class _Printer(SemicolonPage):
    opening, closing = "begin", "end"
    in_main = True

    def written(self, body: s.Body) -> s.Body:
        """Rejoin the main program's `return e`, which was read as `Eval(e)` and `Return()`."""
        merged: list[s.Stmt] = []
        for stmt in body:
            if self.in_main and isinstance(stmt, s.Return):
                if stmt.value is not None:
                    raise ValueError("Toy has no exit code")
                if merged and isinstance(before := merged[-1], s.Eval):
                    merged[-1] = s.Return(before.value)
                    continue
            merged.append(stmt)
        return tuple(merged)

    def statement(self, stmt: s.Stmt) -> None:
        match stmt:
            case s.Define(s.Procedure(name, params, body)):
                self.procedure(name, params, body)
            case s.Block(body):
                self.block(body)
            case s.If(test, (s.Exit(),), ()):
                self.write(f"exit if {_text(test)}")
            case s.If(test, then, orelse):
                self.choice(_text(test), then, orelse)
            case s.While(test, body):
                self.arm(f"while {_text(test)} do", body)
            case s.Times(count, body):
                self.arm(f"times {_text(count)} do", body)
            case s.ForTo(s.Var(name), first, last, body):
                self.arm(f"for {name} := {_text(first)} to {_text(last)} do", body)
            case s.Loop(body):
                self.block(body, opening="loop")
            case s.DoOd(guards):
                self.arms("do", [(f"{_text(g.test)}:", g.body) for g in guards], "od")
            case s.Select((first, *_) as guards) if subject := chains.parts(first.test)[0]:
                cases = [(_guards(guard.test), guard.body) for guard in guards]
                self.arms(f"case {_text(subject)} of", cases, "end")
            case s.Select(guards):
                self.arms("select", [(f"{_text(g.test)}:", g.body) for g in guards], "endselect")
            case s.Case(subject, arms, default):
                cases = [(_constants(arm), arm.body) for arm in arms]
                cases += [] if default is None else [("otherwise", default)]
                self.arms(f"case {_text(subject)} of", cases, "end")
            case s.Labelled(name, body):
                self.arm(f"{name}:", body)
            case _:
                self.write(_simple(stmt))

    def procedure(self, name: str, params: tuple[s.Variable, ...], body: s.Body) -> None:
        for param in params:
            if param != s.Variable(param.name):
                inexpressible(param, "Toy")
        self.in_main = False
        self.arm(f"proc {name}({', '.join(param.name for param in params)})", body)
        self.in_main = True

    def arms(self, opening: str, arms: list[tuple[str, s.Body]], closing: str) -> None:
        self.write(opening)
        self.depth += 1
        for index, (head, body) in enumerate(arms):
            self.write(";" if index else "")
            self.gap(new_line=len(arms) > 1)
            self.arm(head, body)
        self.depth -= 1
        self.gap(new_line=len(arms) > 1)
        self.write(closing)


def _simple(stmt: s.Stmt) -> str:
    match stmt:
        case s.Assign(place, value):
            return f"{_text(place)} := {_text(value)}"
        case s.Declare(s.Variable(name, "word" | "byte" as cell, bounds, initial=()), value):
            head = f"{'int' if cell == 'word' else 'char'} {name}"
            match bounds:
                case ():
                    return head if value is None else f"{head} = {_text(value)}"
                case ((0, last),):
                    return f"{head}[{last + 1}]"
        case s.Eval(s.Call() as call):
            return f"call {_text(call)}"
        case s.Return(value):
            return "return" if value is None else f"return {_text(value)}"
        case s.Exit():
            return "exit"
        case s.Goto(label) | s.Leave(label) | s.Redo(label):
            return f"{type(stmt).__name__.lower()} {label}"
        case s.PrintNumber(value):
            return f"print {_text(value)}"
        case s.PrintByte(value):
            return f"printchar({_text(value)})"
        case s.PrintText(text):
            return f"print {layout.literal(text, ESCAPES)}"
    inexpressible(stmt, "Toy")


def _constants(arm: s.Arm | s.ValueArm) -> str:
    return ", ".join(map(str, arm.constants)) + ":"


def _guards(test: s.Expr) -> str:
    """The head of the arm that this test of a chain was read from."""
    guards = [_expr(guard).at(layout.CONJUNCTION) for guard in chains.parts(test)[1]]
    if not guards and test != s.TRUE:
        inexpressible(test, "Toy")
    return ", ".join(guards) + ":" if guards else "otherwise"


def _chain(subject: s.Expr, first: s.Cond) -> str:
    cases, rest = [f"{_guards(first.test)} {_text(first.then)}"], first.orelse
    while isinstance(rest, s.Cond) and (next_ := chains.parts(rest.test))[1] and not next_[0]:
        cases.append(f"{_guards(rest.test)} {_text(rest.then)}")
        rest = rest.orelse
    cases += [] if rest == chains.NO_ARM else [f"otherwise {_text(rest)}"]
    return f"case {_text(subject)} of {'; '.join(cases)} end"


def _text(e: s.Expr) -> str:
    return _expr(e).text


def _expr(e: s.Expr) -> Phrase:
    match e:
        case s.Unary("-", operand):
            return layout.negated(_expr(operand))
        case s.Not(operand):
            return Phrase(f"not {_expr(operand).at(layout.NOT)}", layout.NOT)
        case s.Binary(op, left, right) if op in SPELLINGS:
            return infix(_expr(left), SPELLINGS[op][0], _expr(right), layout.LEVELS[op])
        case s.And(left, right):
            return infix(_expr(left), "andalso", _expr(right), layout.CONJUNCTION)
        case s.Or(left, right):
            return infix(_expr(left), "orelse", _expr(right), layout.DISJUNCTION)
        case s.Strict(word, left, right):
            level = layout.CONJUNCTION if word == "and" else layout.DISJUNCTION
            return infix(_expr(left), word, _expr(right), level)
        case s.Cond(test) if subject := chains.parts(test)[0]:
            return Phrase(_chain(subject, e), PREFIX)
        case s.Cond(test, then, orelse):
            text = f"if {_text(test)} then {_text(then)} else {_text(orelse)}"
            return Phrase(text, layout.CONDITIONAL)
    return Phrase(_operand(e), PREFIX)


def _operand(e: s.Expr) -> str:
    match e:
        case s.Const(word) | s.Var(word):
            return str(word)
        case s.Index(array, (subscript,)):
            return f"{array}[{_text(subscript)}]"
        case s.AddressOf(name):
            return f"@{name}"
        case s.Deref(address):
            return f"*{_expr(address).at(PREFIX)}"
        case s.Call(name, args):
            return f"{name}({', '.join([_text(arg) for arg in args])})"
        case s.ReadNumber():
            return "readnumb()"
        case s.CaseValue(subject, arms, default):
            cases = [f" {_constants(arm)} {_text(arm.value)}" for arm in arms]
            cases += [] if default is None else [f" otherwise {_text(default)}"]
            return f"case {_text(subject)} of{';'.join(cases)} end"
    inexpressible(e, "Toy")
