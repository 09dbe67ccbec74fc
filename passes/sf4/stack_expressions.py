"""SF4 code that keeps every intermediate value on the stack."""

from stagewise import SchemaError, scheme, transform
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.targets.sf4 import SF4
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.passes.sf4._frame import ARITHMETIC, JUMP_IF, POPPED, R0, TOP, Expressions, Frame
from stagewise.passes.sf4._operations import as_binary, call, check, position
from stagewise.passes.sf4._statements import translate

R1, R2 = i.Register(1), i.Register(2)


@transform(Flat, SF4)
def stack_expressions(program: s.Program) -> i.Assembly:
    """a - b   =>  [a]; [b]; subl (sp)+,(sp)
    x := e  =>  [e]; popl x

    The code of an expression leaves the stack as it was, plus its value.
    """
    return translate(program, Expressions(push, load, compare, assign))


@scheme()
def push(e: s.Expr, frame: Frame) -> None:
    match e:
        case s.Const() | s.Slot() | s.Shared():
            frame.emit("push", frame.operand(e))
        case s.Binary(op, left, right) if op in JUMP_IF:
            true, end = frame.unit.new_label("true"), frame.unit.new_label("end")
            compare(left, right, frame)
            frame.go(JUMP_IF[op], true)
            frame.emit("push", i.Immediate(0))
            frame.go("jump", end)
            frame.height -= 1
            frame.mark(true)
            frame.emit("push", i.Immediate(1))
            frame.mark(end)
        case s.Binary(op, left, right):
            push(left, frame)
            push(right, frame)
            if op == "*":
                frame.emit("copy", POPPED, R1)
                frame.emit("mul", TOP, R1)
                frame.emit("copy", R1, TOP)
            else:
                frame.emit(ARITHMETIC[op], POPPED, TOP)
        case s.Unary() | s.Not():
            push(as_binary(e), frame)
        case s.Checked(value):
            push(value, frame)
            check(e, TOP, frame)
        case s.Element() | s.Word():
            push(position(e, frame)[0], frame)
            cell = locate(e, frame)
            if frame.size(e) == "b":  # widened, since all values on the stack are longs
                frame.emit("copy", cell, R0, size="b")
                cell = R0
            frame.emit("push", cell)
        case s.Call() | s.ReadNumber() | s.ReadByte():
            call(e, frame)
            frame.emit("push", R0)
        case _:
            raise SchemaError(f"no instruction does {type(e).__name__}")


def load(e: s.Expr, frame: Frame) -> None:
    push(e, frame)
    frame.emit("pop", R0)


def compare(left: s.Expr, right: s.Expr, frame: Frame) -> None:
    push(left, frame)
    push(right, frame)
    frame.emit("comp", POPPED, POPPED)


def assign(place: s.Place, value: s.Expr, frame: Frame) -> None:
    if isinstance(place, s.Element | s.Word):
        push(position(place, frame)[0], frame)
        push(value, frame)
        frame.emit("pop", R2)
        frame.emit("copy", R2, locate(place, frame), size=frame.size(place))
    else:
        push(value, frame)
        frame.emit("pop", frame.operand(place))


def locate(place: s.Element | s.Word, frame: Frame) -> i.Operand:
    """Turn the position on top of the stack into an address."""
    _, width = position(place, frame)
    frame.emit("pop", R0)
    if width > 1:
        frame.emit("mul", i.Immediate(width), R0)
    frame.emit("add", i.Immediate(frame.unit.label(place.array)), R0)
    return i.Indirect(0)
