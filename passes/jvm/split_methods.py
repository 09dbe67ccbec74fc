"""A method has at most 65,535 bytes, and HotSpot compiles none that has more than 8,000."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from stagewise import fresh, rewrite
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm import opcodes, routines
from stagewise.passes.jvm._cuts import cuts, loops
from stagewise.passes.jvm._liveness import live_locals
from stagewise.passes.jvm._stages import LocalsSet, ShortMethods

LONGEST_COMPILED = 8000
LONGEST_PART = 32000  # so that no jump in it is long
MOST_LOCALS = 4096  # so that 10,000 frames fit on the stack
PART = "([II)I"
FINISHED = -1

Piece = Sequence[j.Instruction]


class Plan(NamedTuple):
    entries: Mapping[j.Destination, int]  # numbers the labels by which a part is entered
    live: Mapping[j.Destination, int]
    result: int  # the cell of the frame for it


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

    pieces = _pieces(method.code, budget)
    home = {mark.name: n for n, piece in enumerate(pieces) for mark in _marks(piece)}
    entered = {_marks(piece)[0].name for piece in pieces} | {
        to for n, piece in enumerate(pieces) for to in _targets(piece) if home[str(to)] != n
    }
    plan = Plan(
        {label: number for number, label in enumerate([x for x in home if x in entered])},
        live_locals([instruction for piece in pieces for instruction in piece]),
        result=size,
    )
    names = [f"{method.name.strip('<>')}$part{n}" for n in range(len(pieces))]
    parts = [j.Method(x, PART, _part(piece, plan)) for x, piece in zip(names, pieces, strict=True)]
    firsts = [plan.entries[_marks(piece)[0].name] for piece in pieces]
    return [_driver(method, list(zip(firsts, names, strict=True)), plan), *parts]


def _is_hot_and_huge(method: j.Method) -> bool:
    runs_once = method.name in (routines.MAIN.name, routines.INITIALISER.name)
    huge = opcodes.addresses(method.code)[-1] > LONGEST_COMPILED
    return huge and (not runs_once or bool(loops(method.code)))


def _pieces(code: j.Code, budget: int) -> list[Piece]:
    """Each starts with a label, and ends with a jump if it would run into the next."""
    pieces = [[j.Mark(fresh("part")), *code[a:b]] for a, b in pairwise(cuts(code, budget))]
    for piece, following in pairwise(pieces):
        if opcodes.falls_through(piece[-1]):
            piece.append(j.Jump("goto", _marks(following)[0].name))
    return list(pieces)


def _marks(piece: Piece) -> list[j.Mark]:
    return [each for each in piece if type(each) is j.Mark]


def _targets(piece: Piece) -> list[j.Destination]:
    return list(dict.fromkeys([target for each in piece for target in j.destinations(each)]))


def _part(piece: Piece, plan: Plan) -> j.Code:
    """Local 0 is the frame, 1 is the number of the entry, and the piece's own come after."""
    labels = dict.fromkeys([mark.name for mark in _marks(piece)])
    entries = tuple([label for label in labels if label in plan.entries])
    exits = [str(target) for target in _targets(piece) if target not in labels]
    accesses = [each for each in piece if isinstance(each, j.Local | j.Iinc)]
    local = {old: new for new, old in enumerate(dict.fromkeys([x.index for x in accesses]), 2)}
    written = {each.index for each in accesses if isinstance(each, j.Iinc) or each.op == "istore"}
    stored = written & _live(exits, local, plan)
    loaded = stored | _live(entries, local, plan)  # not every path need set what is stored

    code: list[j.Instruction] = []
    for old in sorted(loaded):
        code += [*_cell(0, old), j.Op("iaload"), j.Local("istore", local[old])]
    keys = tuple([plan.entries[label] for label in entries])
    code += [j.Local("iload", 1), j.Select("tableswitch", keys, entries, entries[0])]
    for instruction in piece:
        match instruction:
            case j.Local(op, index):
                code.append(j.Local(op, local[index], span=instruction.span))
            case j.Iinc(index, by):
                code.append(j.Iinc(local[index], by, span=instruction.span))
            case j.Op("ireturn"):
                code += [j.Local("istore", 1), *_cell(0, plan.result), j.Local("iload", 1)]
                code += [j.Op("iastore"), j.Push(FINISHED), instruction]
            case j.Op("return"):
                code += [j.Push(FINISHED), j.Op("ireturn")]
            case _:
                code.append(instruction)
    leave = fresh("leave")
    for label in exits:
        code += [j.Mark(label), j.push(plan.entries[label]), j.Jump("goto", leave)]
    if exits:
        code.append(j.Mark(leave))
        for old in sorted(stored):
            code += [*_cell(0, old), j.Local("iload", local[old]), j.Op("iastore")]
        code.append(j.Op("ireturn"))
    return tuple(code)


def _live(labels: Sequence[str], among: Mapping[int, int], plan: Plan) -> set[int]:
    bits = 0
    for label in labels:
        bits |= plan.live[label]
    return {index for index in among if bits >> index & 1}


def _cell(frame: int, index: int) -> j.Code:
    return j.Local("aload", frame), j.push(index)


def _driver(method: j.Method, parts: list[tuple[int, str]], plan: Plan) -> j.Method:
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

    code: list[j.Instruction] = [j.push(plan.result + 1), j.NewArray("int")]
    code += [j.Local("astore", frame)]
    for index in range(frame):
        code += [*_cell(frame, index), j.Local("iload", index), j.Op("iastore")]
    code += [j.Push(0), j.Local("istore", entry)]
    code += [j.Mark(again), j.Local("iload", entry), j.Jump("iflt", done), *search(parts)]
    if method.descriptor.endswith("V"):
        code += [j.Mark(done), j.Op("return")]
    else:
        code += [j.Mark(done), *_cell(frame, plan.result), j.Op("iaload"), j.Op("ireturn")]
    return method.replace(code=tuple(code))
