"""C source to Surface."""

from typing import Any

from pycparser import c_ast

from stagewise import SourceError, Span, deep
from stagewise.languages import syntax as s
from stagewise.languages.sources import limits
from stagewise.languages.sources.c.declarations import declare_in_file, declare_stdio, variable
from stagewise.languages.sources.c.parser import parse
from stagewise.languages.sources.c.preprocessor import preprocess
from stagewise.languages.sources.c.scopes import Function, Scopes
from stagewise.languages.sources.c.statements import define
from stagewise.languages.sources.c.subset import unsupported
from stagewise.text import normalise


def read(text: str) -> s.Program:
    """Preprocess, parse and check a file. A fault in it raises `SourceError`."""
    with deep():
        return _program(parse(preprocess(normalise(text))))


def _program(items: list[Any]) -> s.Program:
    globals_ = dict.fromkeys(item.name for item in items if _defines_a_variable(item))
    functions = [item.decl.name for item in items if type(item) is c_ast.FuncDef]
    scopes = Scopes(frozenset([*globals_, *functions]))
    procedures = []
    for item in items:
        try:
            if type(item) is c_ast.FuncDef:
                procedures.append(define(item, scopes))
            elif type(item) is c_ast.Pragma:
                declare_stdio(item.coord, scopes)
            else:
                declare_in_file(item, scopes)
        except RecursionError:
            raise SourceError(limits.TOO_DEEP, item.coord) from None
    _check_definitions(scopes)
    at = _check_main(scopes)
    main = s.main_program(s.Return(s.Call("main", (), span=at), span=at)).replace(span=at)
    variables = tuple([variable(scopes.linked[name]) for name in globals_])
    return s.Program(variables, tuple(procedures), main, span=Span(1, 1))


def _defines_a_variable(item: Any) -> bool:
    if type(item) is not c_ast.Decl or type(item.type) is c_ast.FuncDecl:
        return False
    return item.init is not None or "extern" not in item.storage


def _check_definitions(scopes: Scopes) -> None:
    for name, symbol in scopes.linked.items():
        if symbol.used and name not in scopes.provided and not scopes.is_built_in(symbol):
            hint = "; other files and libraries are not supported" * (symbol.linkage == "external")
            raise SourceError(f"'{name}' is used but never defined{hint}", symbol.used)


def _check_main(scopes: Scopes) -> Span:
    main = scopes.linked.get("main")
    if not (main and main.defined and isinstance(main.type, Function)):
        at = main.declared if main else Span(1, 1)
        raise SourceError("the program does not define the function 'main'", at)
    if main.type != Function(0):
        what = "with parameters" if main.type.arity else "that returns void"
        raise unsupported(f"a 'main' {what}", main.defined, "write int main(void)")
    if main.linkage == "internal":
        raise SourceError("'main' cannot be 'static'", main.defined)
    return main.defined
