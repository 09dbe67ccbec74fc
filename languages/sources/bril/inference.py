"""The types that a program leaves out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.checks import DEEPEST_TYPE, LITERALS
from stagewise.languages.bril.operations import OPERATIONS, POINTER, T
from stagewise.languages.sources.bril.items import Draft, Item

Change = Callable[[str], str | None]


def inferred(draft: Draft, heads: Mapping[str, b.Function]) -> dict[str, str]:
    """The type of each variable, as far as the function tells it.

    A written type counts most. Next comes the type that an instruction gives, as `x = add a b`
    makes `x` an `int`, and last the type that one takes, as the same makes `a` an `int`.
    """
    items = [each for each in draft.items if isinstance(each, Item)]
    types = {each.name: each.type for each in draft.head.params}
    for each in items:
        if each.dest is not None and each.type:
            types.setdefault(each.dest, each.type)
    if all(each.dest is None or each.dest in types for each in items):
        return types

    signatures = [(each, *_signature(each, draft.head, heads)) for each in items]
    gives = [(each.dest, result) for each, _, result in signatures]
    takes = [pair for x, params, _ in signatures for pair in zip(x.args, params, strict=False)]
    links: defaultdict[str, list[tuple[str, Change]]] = defaultdict(list)
    for each, params, result in signatures:
        for one, other, change in _links(
            [(each.dest, result), *zip(each.args, params, strict=False)]
        ):
            links[one].append((other, change))

    for facts in (gives, takes):
        for name, type in facts:
            if name is not None and type and type not in (T, POINTER):
                types.setdefault(name, type)
        known = [*types]
        for name in known:
            for other, change in links[name]:
                if other not in types and (type := change(types[name])):
                    types[other] = type
                    known.append(other)
    return types


def _signature(
    item: Item, own: b.Function, heads: Mapping[str, b.Function]
) -> tuple[tuple[str | None, ...], str | None]:
    match item:
        case Item("const", value=value):
            return (), next((name for name, cls in LITERALS.items() if type(value) is cls), None)
        case Item("call", funcs=[name]) if name in heads:
            return tuple([each.type for each in heads[name].params]), heads[name].result
        case Item(op) if op in OPERATIONS:
            return OPERATIONS[op][:2]
    return {"br": ("bool",), "ret": (own.result,), "set": (T, T)}.get(item.op, ()), None


def _links(places: list[tuple[str | None, str | None]]) -> Iterator[tuple[str, str, Change]]:
    """The pairs of variables whose types one instruction ties together.

    Each pair comes with a function from the type of the first to that of the second. For
    `x = load p`, the pair `(p, x)` has `pointee`.
    """
    generic = [(name, type) for name, type in places if name is not None and type in (T, POINTER)]
    for one, first in generic:
        for other, second in generic:
            yield one, other, str if first == second else b.pointee if second == T else _pointer


def _pointer(type: str) -> str | None:
    return b.pointer_to(type) if type.count("<") < DEEPEST_TYPE else None
