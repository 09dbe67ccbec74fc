"""A method has at most 65,535 bytes, and HotSpot compiles none that has more than 8,000."""

from collections.abc import Iterable, Mapping

from stagewise import fresh, rewrite, rule
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm import opcodes, routines
from stagewise.passes.analyses.parts import Part, parts
from stagewise.passes.jvm._cuts import cuts, loops
from stagewise.passes.jvm._liveness import live_locals
from stagewise.passes.jvm._stages import LocalsSet, ShortMethods

LONGEST_COMPILED = 8000
LONGEST_PART = 32000  # so that no jump in it is long
MOST_LOCALS = 4096  # so that 10,000 frames fit on the stack
PART = "([II)I"
FINISHED = -1

Live = Mapping[j.Destination, int]


@rewrite(LocalsSet, ShortMethods, after={"page-lines": "it adds code"})
def split_methods(method: j.Method, *, for_speed: bool = True) -> j.Method | list[j.Method]:
    """f(p): A; L: B  =>  f(p): frame := [p, 0...]; next := 0
                              while next >= 0: next := (the part that has next)(frame, next)
    f$part0(frame, next): load locals; A; store locals; return (the number of L)
    f$part1(frame, next): load locals; L: B; return -1

    Code that runs only once is never compiled, so it is not split `for_speed`.
    """
    size = opcodes.local_count(method)
    longest = opcodes.worst_addresses(method.code)[-1]
    if for_speed and longest > LONGEST_COMPILED and _is_hot_and_huge(method):
        budget = LONGEST_COMPILED
    elif longest > opcodes.LONGEST_METHOD or size > MOST_LOCALS:
        budget = LONGEST_PART
    else:
        return method

    pieces = parts(LocalsSet.flow, method.code, cuts(method.code, budget))
    entries = tuple([label for part in pieces for label in part.entries])
    anywhere = j.Select("tableswitch", (), entries, entries[0])  # to the verifier, none is dead
    live = live_locals(method.replace(code=(anywhere, *[x for part in pieces for x in part.code])))
    named = {f"{method.name.strip('<>')}$part{n}": part for n, part in enumerate(pieces)}
    called = [j.Method(name, PART, _code(part, live, size)) for name, part in named.items()]
    firsts = [(min(part.entries.values()), name) for name, part in named.items()]
    return [_driver(method, firsts, size), *called]


def _is_hot_and_huge(method: j.Method) -> bool:
    runs_once = method.name in (routines.MAIN.name, routines.INITIALISER.name)
    huge = opcodes.addresses(method.code)[-1] > LONGEST_COMPILED
    return huge and (not runs_once or bool(loops(method.code)))


def _code(part: Part, live: Live, result: int) -> j.Code:
    """Local 0 is the frame, 1 is the number of the entry, and the part's own come after."""
    piece, entries, exits = part
    accesses = [each for each in piece if isinstance(each, j.Local | j.Iinc)]
    local = {old: new for new, old in enumerate(dict.fromkeys([x.index for x in accesses]), 2)}
    written = {each.index for each in accesses if isinstance(each, j.Iinc) or each.op == "istore"}
    stored = written & _live(exits, local, live)
    loaded = stored | _live(entries, local, live)  # not every path need set what is stored

    code: list[j.Instruction] = []
    for old in sorted(loaded):
        code += [*_cell(0, old), j.Op("iaload"), j.Local("istore", local[old])]
    keys, labels = tuple(entries.values()), tuple(entries)
    code += [j.Local("iload", 1), j.Select("tableswitch", keys, labels, labels[0])]
    for instruction in piece:
        match instruction:
            case j.Local(op, index):
                code.append(j.Local(op, local[index], span=instruction.span))
            case j.Iinc(index, by):
                code.append(j.Iinc(local[index], by, span=instruction.span))
            case j.Op("ireturn" | "return"):
                code += _finished(instruction, result)
            case _:
                code.append(instruction)
    leave = fresh("leave")
    for label, number in exits.items():
        code += [j.Mark(label), j.push(number), j.Jump("goto", leave)]
    if exits:
        code.append(j.Mark(leave))
        for old in sorted(stored):
            code += [*_cell(0, old), j.Local("iload", local[old]), j.Op("iastore")]
        code.append(j.Op("ireturn"))
    return tuple(code)


@rule
def _finished(end: j.Op, result: int) -> j.Code:
    """A result goes to its cell of the frame."""
    keep = j.Local("istore", 1), *_cell(0, result), j.Local("iload", 1), j.Op("iastore")
    return *(keep if end.op == "ireturn" else ()), j.Push(FINISHED), j.Op("ireturn")


def _live(labels: Iterable[str], among: Iterable[int], live: Live) -> set[int]:
    bits = 0
    for label in labels:
        bits |= live[label]
    return {index for index in among if bits >> index & 1}


def _cell(frame: int, index: int) -> j.Code:
    return j.Local("aload", frame), j.push(index)


def _driver(method: j.Method, firsts: list[tuple[int, str]], result: int) -> j.Method:
    """The frame is an array of the locals, and then the cell `result`."""
    frame = opcodes.arity(method.descriptor)
    entry, again, done = frame + 1, fresh("again"), fresh("done")

    def search(parts: list[tuple[int, str]]) -> list[j.Instruction]:
        if len(parts) == 1:
            call = routines.Routine(parts[0][1], PART).call()
            arguments = j.Local("aload", frame), j.Local("iload", entry)
            return [*arguments, call, j.Local("istore", entry), j.Jump("goto", again)]
        middle, upper = len(parts) // 2, fresh("upper")
        test = j.Local("iload", entry), j.push(parts[middle][0]), j.Jump("if_icmpge", upper)
        return [*test, *search(parts[:middle]), j.Mark(upper), *search(parts[middle:])]

    code: list[j.Instruction] = [j.push(result + 1), j.NewArray("int")]
    code += [j.Local("astore", frame)]
    for index in range(frame):
        code += [*_cell(frame, index), j.Local("iload", index), j.Op("iastore")]
    code += [j.Push(0), j.Local("istore", entry)]
    code += [j.Mark(again), j.Local("iload", entry), j.Jump("iflt", done), *search(firsts)]
    if method.descriptor.endswith("V"):
        code += [j.Mark(done), j.Op("return")]
    else:
        code += [j.Mark(done), *_cell(frame, result), j.Op("iaload"), j.Op("ireturn")]
    return method.replace(code=tuple(code))
