"""From the items of either form to a checked tree."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

from stagewise import SourceError, Span
from stagewise.framework.nodes.errors import suggestion
from stagewise.languages.bril import syntax as b
from stagewise.languages.bril.checks import counted, faults, named
from stagewise.languages.sources.bril.inference import inferred
from stagewise.languages.sources.bril.items import Draft, Item, Literal

VALUES = frozenset([*get_args(b.Operator), "const"])
EFFECTS = frozenset(["print", "store", "free", "nop", "set", "jmp", "br", "ret"])

# How many functions and how many labels an operation names. Any other operation names none.
NAMES = {"call": (1, 0), "jmp": (0, 1), "br": (0, 2)}
# How many variables these operations may take. Those of the others are counted with their types.
VARIABLES = {"const": [0], "jmp": [0], "br": [1], "set": [2], "ret": [0, 1]}

EXTENSIONS = {
    **dict.fromkeys(["speculate", "commit", "guard"], "speculation"),
    **dict.fromkeys(["from", "import", "imports"], "imports"),
    **dict.fromkeys(["struct", "structs", "getmbr", "isnull", "nullptr"], "structs"),
    "any": "dynamic types",
    "phi": "the old form of SSA; use set and get",
}


def refuse_extension(word: str, at: Span | None) -> None:
    if word in EXTENSIONS:
        raise SourceError(f"{word} is not supported: it belongs to {EXTENSIONS[word]}", at)


def program_of(drafts: Sequence[Draft], args: Sequence[str] = ()) -> b.Program:
    heads = {each.head.name: each.head for each in drafts}
    functions = tuple([_function(each, heads) for each in drafts])
    program = b.Program(functions, args=tuple(args), span=Span(1, 1))
    for node, cause in faults(program):
        raise SourceError(cause, node)
    return program


def _function(draft: Draft, heads: Mapping[str, b.Function]) -> b.Function:
    for each in draft.items:
        if isinstance(each, Item) and (cause := _misshapen(each, heads)):
            raise SourceError(cause, each.span)
    types = inferred(draft, heads)
    body = [_instruction(x, types) if isinstance(x, Item) else x for x in draft.items]
    return draft.head.replace(body=tuple(body))


def _misshapen(item: Item, heads: Mapping[str, b.Function]) -> str | None:
    op = item.op
    if op not in VALUES and op not in EFFECTS and op != "call":
        refuse_extension(op, item.span)
        return f"there is no operation {named(op)}{suggestion(op, [*VALUES, *EFFECTS, 'call'])}"
    if op in VALUES and item.dest is None:
        return f"{op} gives a value, so it needs a destination"
    if op in EFFECTS and item.dest is not None:
        return f"{op} gives no value, so it has no destination"
    functions, labels = NAMES.get(op, (0, 0))
    if len(item.funcs) != functions:
        return f"{op} takes {counted(functions, 'function')}, not {len(item.funcs)}"
    if len(item.labels) != labels:
        return f"{op} takes {counted(labels, 'label')}, not {len(item.labels)}"
    if op in VARIABLES and len(item.args) not in VARIABLES[op]:
        return f"{op} takes {counted(VARIABLES[op][-1], 'variable')}, not {len(item.args)}"
    if op == "const" and item.value is None:
        return "const needs a value"
    return None


def _instruction(item: Item, types: Mapping[str, str]) -> b.Instruction:
    op: Any
    op, dest, type, args, funcs, labels, value, span = item
    if dest is not None and (type := type or types.get(dest)) is None:
        raise SourceError(f"nothing tells the type of {named(dest)}, so write it", span)
    match op:
        case "call":
            return b.Call(funcs[0], tuple(args), dest, None if dest is None else type, span=span)
        case _ if dest is not None and type is not None:
            if value is not None and op == "const":
                return b.Const(dest, type, _as(type, value), span=span)
            return b.Value(dest, type, op, tuple(args), span=span)
        case "jmp":
            return b.Jump(labels[0], span=span)
        case "br":
            return b.Branch(args[0], *labels, span=span)
        case "ret":
            return b.Return(*args, span=span)
        case "set":
            return b.Set(*args, span=span)
    return b.Effect(op, tuple(args), span=span)


def _as(declared: str, value: Literal) -> Literal:
    """A literal at its declared type, since JSON does not tell `2` from `2.0`."""
    if declared == "float" and type(value) is int:
        return float(value)
    if declared == "int" and type(value) is float and value.is_integer():
        return int(value)
    return value
