"""The definition of Bril: one instruction at a time, with every check."""

from collections.abc import Sequence
from typing import Any

from stagewise import Meter, SchemaError
from stagewise.languages import wide
from stagewise.languages.bril import running
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.operations import OPERATIONS
from stagewise.languages.bril.running import DEEPEST, UNDEF, World
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import TOO_DEEP, Trapped, line_of


@runner
def interpret(program: b.Program, console: Console, meter: Meter) -> int:
    """Run a program. Each instruction counts as a step, and a label does not."""
    run, before = Run(program, World(console, meter)), meter.used
    try:
        main = b.main_of(program)
        run.call(main, running.arguments(main, console.args), 1)
        run.world.end()
    finally:
        meter.counts |= {"instructions": meter.used - before, "depth": run.deepest}
    return 0


class Run:
    def __init__(self, program: b.Program, world: World) -> None:
        self.world, self.deepest = world, 0
        self.functions = {each.name: each for each in program.functions}
        self.labels = {
            name: {x.name: at for at, x in enumerate(each.body) if type(x) is b.Label}
            for name, each in self.functions.items()
        }
        self.code = {
            name: [(x, b.reads(x)) for x in each.body] for name, each in self.functions.items()
        }

    def call(self, function: b.Function, arguments: Sequence[Any], depth: int) -> Any:
        if depth > DEEPEST:
            raise Trapped(TOO_DEEP)
        self.deepest = max(self.deepest, depth)
        values = {each.name: x for each, x in zip(function.params, arguments, strict=True)}
        shadows: dict[str, Any] = {}
        body, labels, at = self.code[function.name], self.labels[function.name], 0
        while at < len(body):
            (instruction, names), at = body[at], at + 1
            if type(instruction) is b.Label:
                continue
            self.world.meter.spend()
            try:
                args = [*map(values.get, names)]
                if None in args or UNDEF in args:
                    _check_operands(instruction, values)
                match instruction:
                    case b.Const():
                        values[instruction.dest] = instruction.value
                    case b.Value() if instruction.op != "get":
                        values[instruction.dest] = self.value(instruction, args)
                    case b.Branch():
                        at = labels[instruction.then if args[0] else instruction.orelse]
                    case b.Jump():
                        at = labels[instruction.label]
                    case b.Effect(op):
                        if op != "nop":
                            getattr(self.world, op)(*args)
                    case b.Call(name, _, dest):
                        result = self.call(self.functions[name], args, depth + 1)
                        if dest is not None:
                            values[dest] = result
                    case b.Return():
                        return args[0] if args else None
                    case b.Set(shadow):
                        shadows[shadow] = args[0]
                    case b.Value(shadow):
                        if shadow not in shadows:
                            raise running.unset(shadow, is_shadow=True)
                        values[shadow] = shadows[shadow]
                    case _:
                        name = type(instruction).__name__
                        raise SchemaError(f"the interpreter has no rule for {name}")
            except Trapped as trapped:
                trapped.line = trapped.line or line_of(instruction)
                # A traceback would keep the frame of every nested call alive.
                raise trapped.with_traceback(None) from None
        if function.result:
            raise running.no_result(function)
        return None

    def value(self, instruction: b.Value, args: Sequence[Any]) -> Any:
        match instruction.op:
            case "id":
                return args[0]
            case "undef":
                return UNDEF
            case "alloc":
                return self.world.alloc(args[0], line_of(instruction))
            case "ptradd":
                (region, offset), distance = args
                return region, wide.wrap(offset + distance)
            case "load" | "float2bits" as op:
                return getattr(self.world, op)(*args)
        apply = OPERATIONS[instruction.op].apply
        assert apply is not None
        return apply(*args)


def _check_operands(instruction: b.Instruction, values: dict[str, Any]) -> None:
    for name in b.reads(instruction):
        if name not in values:
            raise running.unset(name)
        if values[name] is UNDEF and not running.only_copies(instruction):
            raise running.undefined(name)
