from collections.abc import Mapping

from stagewise import fresh, rule, transform

from .stages import Conditionals, Unique
from .syntax import Expr, Let, Module, Var


@transform(Conditionals, Unique)
def uniquify(module: Module) -> Module:
    """let x = a in x + 1  =>  let x.1 = a in x.1 + 1"""
    return rename(module, {})


@rule
def rename(e: Let | Var, names: Mapping[str, str]) -> Expr:
    match e:
        case Var(name):
            return e.replace(name=names.get(name, name))
        case Let(name, value, body):
            new = fresh(name)
            return Let(new, rename(value, names), rename(body, {**names, name: new}))
