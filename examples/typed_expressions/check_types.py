from collections.abc import Mapping

from stagewise import SourceError, rule, transform

from . import syntax as s
from .stages import Parsed, Typed

Types = Mapping[str, s.Type]

LITERALS = {int: s.INT, float: s.FLOAT, bool: s.BOOL}


@transform(Parsed, Typed)
def check_types(function: s.Function) -> s.Function:
    """1 + 2.5  =>  (1:int + 2.5:float):float, or an error at the faulty expression"""
    return annotate(function, function.parameters)


@rule
def annotate(e: s.Expr, types: Types) -> s.Expr:
    if isinstance(e, s.Let):
        value = annotate(e.value, types)
        body = annotate(e.body, {**types, e.name: type_of(value)})
        return s.Let(e.name, value, body, type=body.type)
    e = annotate.children(e, types)
    return e.replace(type=infer(e, types))


def infer(e: s.Expr, types: Types) -> s.Type:
    """The type of an expression whose children have theirs."""
    match e:
        case s.Const(value):
            return LITERALS[type(value)]
        case s.Var(name):
            if name not in types:
                raise SourceError(f"{name} is not defined", at=e)
            return types[name]
        case s.Binary(operator, left, right):
            operands = expect(left, s.INT, s.FLOAT), expect(right, s.INT, s.FLOAT)
            if operator in ("<", "=="):
                return s.BOOL
            return s.FLOAT if operator == "/" or s.FLOAT in operands else s.INT
        case s.If(test, then, orelse):
            expect(test, s.BOOL)
            return expect(orelse, type_of(then))
        case s.Record(fields):
            return s.RecordType({name: type_of(field) for name, field in fields.items()})
        case s.Field(record, name):
            whole = type_of(record)
            if not isinstance(whole, s.RecordType) or name not in whole.fields:
                raise SourceError(f"{spell(whole)} has no field {name}", at=e)
            return whole.fields[name]
    raise NotImplementedError(e)


def expect(e: s.Expr, *allowed: s.Type) -> s.Type:
    if (found := type_of(e)) not in allowed:
        raise SourceError(f"expected {' or '.join(map(spell, allowed))}, not {spell(found)}", at=e)
    return found


def type_of(e: s.Expr) -> s.Type:
    assert e.type is not None
    return e.type


def spell(kind: s.Type) -> str:
    """A message has one line, however long the type is."""
    return " ".join(Typed.show(kind).split())
