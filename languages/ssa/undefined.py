"""Finds the values that may be undefined, which can be copied but not computed with."""

from stagewise.languages.ssa import syntax as x
from stagewise.languages.ssa.graph import Graph
from stagewise.languages.ssa.operations import UNDEFINED


def undefined_values(graph: Graph) -> set[str]:
    """The names of the values that may be `undef` or `unset`."""
    pending = [each.dest for each in graph.function.walk(x.Compute) if each.op in UNDEFINED]
    found = set()
    for name in pending:
        if name not in found:
            found.add(name)
            for _, user in graph.uses[name]:
                if type(user) is x.Edge:
                    params = graph.function.blocks[graph.number[user.label]].params
                    pairs = zip(params, user.args, strict=True)
                    pending += [param.dest for param, arg in pairs if arg == name]
                elif type(user) is x.Compute and user.op == "copy":
                    pending.append(user.dest)
    return found
