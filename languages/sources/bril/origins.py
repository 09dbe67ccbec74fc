"""Restores the source lines of a program that has been through an outside tool."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import islice

from stagewise.framework.nodes.values import parts
from stagewise.languages.bril import syntax as b

NEAR = 8  # how many old instructions with the same destination are searched for an equal one


def with_origins(new: b.Program, old: b.Program) -> b.Program:
    """`new`, with the spans and the arguments of `old`. An unchanged node is taken from `old`."""
    earlier = {each.name: each for each in old.functions}
    functions = []
    for each in new.functions:
        was = earlier.get(each.name) or b.Function(each.name, (), None, ())
        params = tuple([param.replace(span=was.span) for param in each.params])
        made = each.replace(params=params, body=tuple(_placed(each, was)), span=was.span)
        functions.append(was if each == was else made)
    return old.replace(functions=tuple(functions))


def _placed(new: b.Function, old: b.Function) -> Iterator[b.Instruction]:
    """The new instructions, each with the span of the old one that it most likely came from.

    That is an equal instruction, or else one with the same destination. An instruction that has
    neither takes the span of the one before it.
    """
    alike = defaultdict[object, deque[b.Instruction]](deque)
    for each in old.body:
        alike[_key(each)].append(each)
    span = old.span
    for each in new.body:
        waiting, fields = alike[_key(each)], parts(each)
        equal = (n for n, x in enumerate(islice(waiting, NEAR)) if parts(x) == fields and x == each)
        for _ in range(skipped := next(equal, -1)):
            waiting.popleft()
        was = waiting.popleft() if waiting else None
        span = was.span if was else span
        yield was if was and skipped >= 0 else each.replace(span=span)


def _key(instruction: b.Instruction) -> object:
    return b.dest_of(instruction) or parts(instruction)
