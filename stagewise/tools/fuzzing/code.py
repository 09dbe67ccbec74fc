"""The code of a pass: its function, and all the code by the same author that it refers to."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType, UnionType
from typing import Any

from stagewise.framework import Node, Pass
from stagewise.framework.passes.templates import written_for
from stagewise.rules.rulesets import RuleSet
from stagewise.tools.checking.hints import Hints
from stagewise.tools.workers.origins import is_installed

LARGEST_TABLE = 200  # items; a larger one holds data, and not the constants of a rule


class Code:
    """The code that a pass can reach, in a fixed order, without that of other installed modules."""

    def __init__(self, of: Pass) -> None:
        self._home = of.function.__module__
        self.is_outside = hasattr(of.function, "is_outside")  # a filter runs in another process
        seen: dict[int, Any] = {}
        stack = [of.function, *of.options.values(), getattr(of._apply, "seen", ())]
        while stack and not self.is_outside:
            if id(value := stack.pop()) not in seen:
                seen[id(value)] = value
                stack += self._named_by(value)
        codes = [each for each in seen.values() if type(each) is CodeType]
        self.codes = sorted(codes, key=lambda each: (each.co_filename, each.co_firstlineno))
        self._values = [*seen.values()]

    def _is_own(self, module: str) -> bool:
        return module == self._home or not is_installed(module)

    def _named_by(self, value: Any) -> Iterable[Any]:
        match value:
            case FunctionType() if written := written_for(value):
                return written
            case FunctionType() if self._is_own(value.__globals__.get("__name__", "")):
                defaults = value.__defaults__, value.__kwdefaults__
                return [value.__code__, *defaults, *_cells(value), *_globals(value)]
            case FunctionType():  # a decorator may hold the author's function
                return [each for each in _cells(value) if callable(each)]
            case RuleSet():
                terms = [each for rule in value.rules() for each in rule.terms]
                literals = [getattr(each, "value", getattr(each, "cls", None)) for each in terms]
                return [*literals, *value.functions.values()]
            case CodeType():
                return value.co_consts
            case type() if self._is_own(value.__module__) and not issubclass(value, Node):
                members = vars(value).items()
                return [*value.__bases__, *(v for k, v in members if callable(v) or k[0] != "_")]
            case tuple() | list() | set() | frozenset() | Mapping():
                items = value.items() if isinstance(value, Mapping) else value
                return [*items] if len(items) <= LARGEST_TABLE else []
            case UnionType():
                return value.__args__
            case partial():
                return [value.func, value.args, value.keywords]
            case MethodType() | staticmethod() | classmethod():
                return [value.__func__]
            case property():
                return [value.fget]
            case type() | ModuleType():
                return []
        return [type(value), *filter(None, [getattr(value, "__dict__", {}).get("__wrapped__")])]


def hints_of(codes: Iterable[Code]) -> Hints:
    values = [each for code in codes for each in code._values]
    words = {each for each in values if type(each) is str}
    words.update(*[each.co_names for each in values if type(each) is CodeType])
    classes = {each for each in values if isinstance(each, type) and issubclass(each, Node)}
    return Hints(sorted({each for each in values if type(each) is int}), words, classes)


def _cells(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # the variable has no value yet
            continue


def _globals(function: FunctionType) -> list[Any]:
    """List the globals that `function` names, and the attributes of modules that it may mean."""
    names, scope = _names(function.__code__), function.__globals__
    found = [scope[name] for name in names if name in scope]
    modules = [vars(each) for each in found if type(each) is ModuleType]
    return found + [module[name] for module in modules for name in names if name in module]


def _names(code: CodeType) -> list[str]:
    inner = [each for each in code.co_consts if type(each) is CodeType]
    return [*code.co_names, *(name for each in inner for name in _names(each))]
