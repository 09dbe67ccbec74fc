"""What each name of a Toy program means, and whether it is used as that."""

from typing import TypeVar

from stagewise import Node, SourceError
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages import syntax as s
from stagewise.languages.sources.scopes import Scopes, Walker, wrong_count
from stagewise.languages.sources.toy.chains import is_temporary

_Named = TypeVar("_Named", s.Variable, s.Procedure)


def implicit(name: str) -> s.Variable:
    """The global that an undeclared name stands for.

    A capitalised name is an array of ten cells, which are bytes if it starts with `C`.
    """
    if name[:1].isupper():
        return s.Variable(name, "byte" if name[0] == "C" else "word", ((0, 9),))
    return s.Variable(name)


class Names(Walker):
    """Checks the names in a program's top-level items, where a declaration makes a global."""

    def __init__(self, items: s.Body, declared: tuple[s.Variable, ...] = ()) -> None:
        self.globals: dict[str, s.Variable] = {}  # in order of first appearance
        self.arrays_alone: set[int] = set()  # the identity of each `Var` that names an array
        self._declared = {variable.name: variable for variable in declared}
        self._procedures: dict[str, s.Procedure] = {}
        self._locals: Scopes[s.Variable] = Scopes()
        for item in items:
            if isinstance(item, s.Declare):
                _enter(self._declared, item.variable)
            elif isinstance(item, s.Define):
                _enter(self._procedures, item.procedure)
        for item in items:
            self._item(item)

    def _item(self, item: s.Stmt) -> None:
        match item:
            case s.Declare(variable, value):
                self._variable(variable.name, item)
                self.sequence(() if value is None else (value,))
            case s.Define(s.Procedure(_, params, body)):
                with self._locals.nested():
                    for param in params:
                        if self._locals.innermost(param.name):
                            raise SourceError(f"{param.name!r} is a parameter already", at=param)
                        self._locals.declare(param.name, param)
                    self.sequence(body)
            case _:
                self.visit(item)

    def sequence(self, nodes: tuple[Node, ...]) -> None:
        if s.Declare in map(type, nodes):
            with self._locals.nested():
                super().sequence(nodes)
        else:
            super().sequence(nodes)

    def visit(self, node: Node) -> None:
        match node:
            case s.Const():
                return
            case s.Var(name) if is_temporary(name):
                return
            case s.Var(name):
                if self._variable(name, node).bounds:
                    self.arrays_alone.add(id(node))
                return
            case s.Assign(s.Var(name) as place) | s.ForTo(s.Var(name) as place):
                if self._variable(name, place).bounds:
                    why = "" if name in self._declared else ", since it starts with a capital"
                    raise SourceError(f"{name!r} is an array{why}: it needs a subscript", at=place)
            case s.Index(name) if not self._variable(name, node).bounds:
                known = (self._declared | self.globals).values()
                near = suggestion(name, [v.name for v in known if v.bounds and v.name != name])
                raise SourceError(f"{name!r} is not an array{near}", at=node)
            case s.AddressOf(name):
                if name in self._locals.visible:
                    raise SourceError(f"{name!r} is a local, so it has no address", at=node)
                self._variable(name, node)
            case s.Call():
                self._call(node)
            case s.Define() | s.Declare(s.Variable(bounds=(_,))):
                what = "a procedure" if isinstance(node, s.Define) else "an array"
                raise SourceError(f"{what} is declared only at the top of a program", at=node)
        super().visit(node)
        if isinstance(node, s.Declare):
            self._locals.declare(node.variable.name, node.variable)

    def _variable(self, name: str, use: Node) -> s.Variable:
        variable = self._locals.visible.get(name) or self.globals.get(name)
        if variable is None:
            variable = self._declared.get(name) or implicit(name).replace(span=use.span)
            self.globals[name] = variable
        return variable

    def _call(self, call: s.Call) -> None:
        if call.name not in self._procedures:
            near = suggestion(call.name, self._procedures)
            raise SourceError(f"there is no procedure {call.name!r}{near}", at=call)
        takes = len(self._procedures[call.name].params)
        if len(call.args) != takes:
            raise wrong_count(repr(call.name), takes, len(call.args), call)


def _enter(table: dict[str, _Named], named: _Named) -> None:
    if named.name in table:
        raise SourceError(f"{named.name!r} is declared already", at=named)
    table[named.name] = named
