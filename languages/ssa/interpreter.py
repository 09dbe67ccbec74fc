"""The definition of SSA. Pointers are as in Bril, and named memory is as in Flat."""

from collections.abc import Callable, Sequence
from typing import Any

from stagewise import Meter, SchemaError
from stagewise.languages import wide
from stagewise.languages.bril import running
from stagewise.languages.bril.operations import NO_CHARACTER
from stagewise.languages.bril.running import UNDEF, World
from stagewise.languages.console import Console, runner
from stagewise.languages.interpreter.control import DEEPEST
from stagewise.languages.outcome import (
    ADDRESS,
    ARGUMENTS,
    DIVISION,
    SUBSCRIPT,
    TOO_DEEP,
    Trapped,
    Unchecked,
    line_of,
)  # fmt: skip
from stagewise.languages.ssa import syntax as x
from stagewise.languages.ssa.operations import MEANINGS, UNDEFINED
from stagewise.languages.syntax.programs import size_in_bytes
from stagewise.languages.targets.memory import WORD, clear, zeros

KINDS = {"i64": "int", "f64": "float", "bool": "bool", "char": "char"}  # as Bril calls them

Step = Callable[..., Any]  # from the values of an instruction's operands to its own


@runner
def interpret(program: x.Program, console: Console, meter: Meter) -> int:
    """Run a program. A step is an instruction, or the end of a block."""
    run, before = _Run(program, World(console, meter)), meter.used
    kinds = [KINDS.get(each.type, "") for each in run.functions[program.start].blocks[0].params]
    values = [*map(wide.argument, kinds, console.args)]
    try:
        if len(console.args) != len(kinds) or None in values:
            raise Trapped(ARGUMENTS)
        code = run.call(program.start, [ord(v) if isinstance(v, str) else v for v in values], 1)
        run.world.end()
    finally:
        meter.counts |= {"instructions": meter.used - before, "depth": run.deepest}
    return int(code or 0)


class _Run:
    def __init__(self, program: x.Program, world: World) -> None:
        self.world, self.deepest = world, 0
        self.functions = {each.name: each for each in program.functions}
        self.most_calls = DEEPEST if self.functions[program.start].result else running.DEEPEST
        self.memories: dict[str | None, memoryview] = {}
        for each in program.globals:
            memory = zeros(size_in_bytes(each))
            self.memories[each.name] = memory if each.cell == "byte" else memory.cast("i")
        self.loaded: dict[str, dict[str, tuple[x.Block, list[Step]]]] = {}

    def blocks_of(self, function: x.Function) -> dict[str, tuple[x.Block, list[Step]]]:
        if function.name not in self.loaded:
            types = {each.dest: each.type for each in function.walk((x.Parameter, x.Instruction))}
            self.loaded[function.name] = {
                block.label: (block, [self.step(i, [*map(types.get, i.args)]) for i in block.body])
                for block in function.blocks
            }
        return self.loaded[function.name]

    def call(self, name: str, passed: Sequence[Any], depth: int) -> Any:
        if depth > self.most_calls:
            raise Trapped(TOO_DEEP)
        self.deepest = max(self.deepest, depth)
        function, values = self.functions[name], dict[str | None, Any]()
        blocks, label = self.blocks_of(function), function.blocks[0].label
        while True:
            block, steps = blocks[label]
            self.world.meter.spend(len(steps) + 1)
            values.update(zip([each.dest for each in block.params], passed, strict=True))
            at: Any
            try:
                for at, step in zip(block.body, steps, strict=True):
                    args = _operands(at, values)
                    if type(at) is not x.Call:
                        values[at.dest] = step(*args)
                    elif (
                        at.tail and at is block.body[-1] and block.end == x.Return((at.dest or "",))
                    ):
                        function, passed = self.functions[at.function], args
                        blocks, label = self.blocks_of(function), function.blocks[0].label
                        break
                    else:
                        values[at.dest] = self.call(at.function, args, depth + 1)
                else:
                    args = _operands(at := block.end, values)
                    if type(at) is x.Return:
                        if function.result and not args:
                            raise Trapped(f"{function.name} ends without its value")
                        return args[0] if args else None
                    edge = _taken(at, *args)
                    label, passed = edge.label, [values[each] for each in edge.args]
            except Trapped as trapped:
                trapped.line = trapped.line or line_of(at)
                # A traceback would keep the frame of every nested call alive.
                raise trapped.with_traceback(None) from None

    def step(self, instruction: x.Instruction, types: list[Any]) -> Step:
        world, console = self.world, self.world.console
        match instruction:
            case x.Const(value=value):
                return lambda: value
            case x.Compute(op="copy") | x.Call():
                return lambda value: value
            case x.Compute(op=op) if op in UNDEFINED:
                return lambda: UNDEF
            case x.Compute(op="ptradd"):
                return lambda pointer, cells: (pointer[0], wide.wrap(pointer[1] + cells))
            case x.Compute(op="float2bits"):
                return world.float2bits
            case x.Compute(op=op):
                return lambda *args: _computed(MEANINGS[op, *types].apply, args)
            case x.Check(low=low, high=high, trap=trap):
                return lambda n: n if low <= n <= high else _trap(trap)
            case x.Load(memory=None):
                return world.load
            case x.Store(memory=None):
                return world.store
            case x.Load() | x.Store() | x.Clear():
                return _access(instruction, self.memories[instruction.memory], world.meter)
            case x.Effect("print"):
                kinds = [chr if each == "char" else lambda value: value for each in types]
                return lambda *args: world.print(*[f(v) for f, v in zip(kinds, args, strict=True)])
            case x.Effect(op):
                effects: dict[str, Step] = {
                    "alloc": lambda count: world.alloc(count, line_of(instruction)),
                    "free": world.free,
                    "print_number": lambda n: console.write(b"%d" % n),
                    "print_byte": lambda n: console.write(bytes([n & 255])),
                    "read_number": console.read_number,
                    "read_byte": console.read_byte,
                }
                return effects[op]
            case x.PrintText(text):
                return lambda: console.write(text)
        raise SchemaError(f"the interpreter has no rule for {type(instruction).__name__}")


def _operands(node: x.Instruction | x.End, values: dict[str | None, Any]) -> list[Any]:
    args = [values[name] for name in node.args]
    if UNDEF in args and getattr(node, "op", None) != "copy":
        raise running.undefined(node.args[args.index(UNDEF)])
    return args


def _taken(end: x.End, *args: Any) -> x.Edge:
    match end:
        case x.Branch() | x.Switch():
            return end.edges[x.position_taken(end, *args)]
        case x.Jump(edge):
            return edge
        case x.Trap(kind):
            raise Trapped(kind)
    raise SchemaError(f"the interpreter has no rule for {type(end).__name__}")


def _computed(apply: Step, args: Sequence[Any]) -> Any:
    try:
        return apply(*args)
    except ArithmeticError as error:
        raise Trapped(DIVISION if type(error) is ZeroDivisionError else NO_CHARACTER) from None


def _access(access: x.Load | x.Store | x.Clear, memory: memoryview, meter: Meter) -> Step:
    count = access.count if isinstance(access, x.Clear) else 4 if access.packed else 1
    mask, kind = (
        255 if memory.itemsize == 1 else -1,
        SUBSCRIPT if type(access) is x.Clear else ADDRESS,
    )

    def checked(index: int = 0) -> int:
        is_inside = 0 <= index <= len(memory) - count
        return index if is_inside else _trap(Unchecked(SUBSCRIPT) if count == 1 else kind)

    def zero(start: int) -> None:
        meter.spend(count // 8)
        clear(memory[checked(start) : start + count])

    if isinstance(access, x.Clear):
        return zero
    if isinstance(access, x.Load) and access.packed:
        return lambda at: WORD.unpack_from(memory, checked(at))[0]
    if isinstance(access, x.Load):
        return lambda *at: memory[checked(*at)]
    if access.packed:
        return lambda at, value: WORD.pack_into(memory, checked(at), value)
    return lambda *args: memory.__setitem__(checked(*args[:-1]), args[-1] & mask)


def _trap(kind: str) -> Any:
    raise Trapped(kind)
