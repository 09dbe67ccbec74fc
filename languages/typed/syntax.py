"""The productions that Typed adds. Those of Flat compute with words, which have the type `i32`."""

from typing import Literal

from stagewise.languages import syntax as s

Type = Literal["i32", "i64", "f64"]

Operator = Literal[
    "i64.add", "i64.sub", "i64.mul", "i64.div_s", "i64.div_u", "i64.rem_u",
    "i64.and", "i64.or", "i64.shl", "i64.shr_u",
    "i64.eqz", "i64.eq", "i64.ne", "i64.lt_s", "i64.gt_s", "i64.le_s", "i64.ge_s", "i64.gt_u",
    "f64.add", "f64.sub", "f64.mul", "f64.div", "f64.eq", "f64.lt", "f64.gt", "f64.le", "f64.ge",
    "i32.wrap_i64", "i64.extend_i32_u", "i64.reinterpret_f64", "f64.reinterpret_i64", "i32.clz",
]  # fmt: skip


class Long(s.Expr):
    value: int


class Double(s.Expr):
    value: float


class Operation(s.Expr):
    """The WebAssembly operation of this name, except that the least `i64` divided by -1 wraps."""

    op: Operator
    args: tuple[s.Expr, ...]


class Stored(s.Place):
    """The cell at a byte address. A program must set it before reading it, and overlap no two."""

    type: Type
    address: s.Expr


class Service(s.Expr):
    """A routine of the runtime. One that has no result stands only in an `Eval`."""

    name: Literal[
        "allocate", "free", "print_int", "print_bool", "print_float", "print_char",
        "take_arguments", "int_argument", "bool_argument", "float_argument", "char_argument",
    ]  # fmt: skip
    args: tuple[s.Expr, ...]


class Types(s.Stmt):
    """Declares the types of its procedure's slots and result. A slot that it omits is a word."""

    slots: tuple[tuple[s.Slot, Type], ...]
    result: Type = "i32"


ZEROS: dict[Type, s.Expr] = {"i32": s.FALSE, "i64": Long(0), "f64": Double(0.0)}


def declared(procedure: s.Procedure) -> tuple[dict[int, Type], Type]:
    """The type of each slot that is no word, and that of the result."""
    for types in procedure.walk(Types):
        return {slot.index: type for slot, type in types.slots if type != "i32"}, types.result
    return {}, "i32"


def declaring(slots: dict[int, Type], result: Type, body: s.Body) -> s.Body:
    wide = tuple([(s.Slot(index), type) for index, type in slots.items() if type != "i32"])
    return (Types(wide, result), *body) if wide or result != "i32" else body


def untyped(body: s.Body) -> s.Body:
    return tuple([each for each in body if type(each) is not Types])
