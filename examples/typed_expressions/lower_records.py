from stagewise import rewrite

from .stages import Exact, Tuples
from .syntax import Expr, Field, Item, Record, RecordType, Tuple


@rewrite(Exact, Tuples)
def lower_records(e: Record | Field) -> Expr:
    """{x = a, y = b}.y  =>  (a, b)[1]"""
    match e:
        case Record(fields):
            return Tuple(tuple(fields.values()), type=e.type)
        case Field(record, name):
            assert isinstance(record.type, RecordType)
            return Item(record, [*record.type.fields].index(name), type=e.type)
