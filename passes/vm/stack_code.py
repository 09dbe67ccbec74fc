"""Expression trees to postfix code."""

from stagewise import Node, SchemaError, children, scheme, transform
from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.vm import StackCode
from stagewise.languages.targets.vm import instructions as i
from stagewise.languages.targets.vm.verifier import too_large
from stagewise.passes.analyses.frames import slot_count


@transform(Flat, StackCode)
def stack_code(program: s.Program) -> i.StackProgram:
    """a + b      =>  [a]; [b]; binary +
    v[k] := e  =>  [k]; [e]; store_element v

    The code of an expression leaves the stack as it was, plus its value.
    """
    scalars = [each.name for each in program.globals if not each.bounds]
    arrays = [array(each) for each in program.globals if each.bounds]
    routines = [routine(each) for each in (*program.procedures, program.main)]
    result = i.StackProgram(tuple(scalars), tuple(arrays), tuple(routines))
    if reason := too_large(result):
        raise TargetError(reason)
    return result


def array(variable: s.Variable) -> i.Array:
    is_bytes = variable.cell == "byte"
    return i.Array(variable.name, 1 if is_bytes else 4, s.cells(variable), span=variable.span)


def routine(procedure: s.Procedure) -> i.Routine:
    code: list[i.Instruction] = []
    for statement in procedure.body:
        emit(statement, code)
    parameters, slots = len(procedure.params), slot_count(procedure)
    return i.Routine(procedure.name, parameters, slots, tuple(code), span=procedure.span)


@scheme()
def emit(node: Node, code: list[i.Instruction]) -> None:
    """The operands from left to right, and then the operation."""
    for operand in children(node):
        emit(operand, code)
    code.append(operation(node))


@emit.case
def _assign(statement: s.Assign, code: list[i.Instruction]) -> None:
    for operand in (*children(statement.place), statement.value):
        emit(operand, code)
    code.append(store(statement.place))


@emit.case
def _return(statement: s.Return, code: list[i.Instruction]) -> None:
    emit(statement.value or s.FALSE, code)
    code.append(i.Return())


def operation(node: Node) -> i.Instruction:
    match node:
        case s.Const(value):
            return i.Push(value)
        case s.Slot(index):
            return i.Load(index)
        case s.Binary(op):
            return i.Binary(op)
        case s.Shared(name):
            return i.LoadGlobal(name)
        case s.Element(name):
            return i.LoadElement(name)
        case s.Word(name):
            return i.LoadWord(name)
        case s.Unary(op):
            return i.Unary(op)
        case s.Not():
            return i.Not()
        case s.Checked(_, low, high, trap):
            return i.Check(low, high, trap)
        case s.Call(name, args):
            return i.Call(name, len(args))
        case s.ReadNumber():
            return i.ReadNumber()
        case s.ReadByte():
            return i.ReadByte()
        case s.Label(name):
            return i.Label(name)
        case s.Goto(label):
            return i.Jump(label)
        case s.Branch(op, _, _, label):
            return i.JumpIf(op, label)
        case s.JumpTable(_, cases, default):
            return i.JumpTable(cases, default)
        case s.TailCall(name, args):
            return i.TailCall(name, len(args))
        case s.Trap(kind):
            return i.Trap(kind)
        case s.Eval():
            return i.Drop()
        case s.Clear(name, _, count):
            return i.Clear(name, count)
        case s.PrintNumber():
            return i.PrintNumber()
        case s.PrintByte():
            return i.PrintByte()
        case s.PrintText(text):
            return i.PrintText(text)
    raise SchemaError(f"no instruction does {type(node).__name__}")


def store(place: s.Place) -> i.Instruction:
    match place:
        case s.Slot(index):
            return i.Store(index)
        case s.Shared(name):
            return i.StoreGlobal(name)
        case s.Element(name):
            return i.StoreElement(name)
        case s.Word(name):
            return i.StoreWord(name)
    raise SchemaError(f"no instruction stores to {type(place).__name__}")
