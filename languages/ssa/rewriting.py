"""Applies rules to one function. Each instruction is seen once, after its operands."""

from functools import cached_property
from itertools import chain
from typing import Any

from stagewise import SchemaError, fresh
from stagewise.framework.nodes.run import current
from stagewise.languages.ssa import syntax as x
from stagewise.languages.ssa.graph import Graph
from stagewise.languages.ssa.undefined import undefined_values
from stagewise.rules.typed.expressions import Expression, Instance
from stagewise.rules.typed.firing import firing
from stagewise.rules.typed.matching import Bindings, Definition, Matchers

MOST_FIRINGS = 1000  # for one instruction of the given function


class Rewriting:
    """Applies typed rules to a function. With `again`, what they build is rewritten too."""

    def __init__(self, given: x.Function, matchers: Matchers, again: bool, counting: bool) -> None:
        self.given, self.graph = given, Graph(given)
        self.matchers, self.again, self.counting = matchers, again, counting
        self.types: dict[str, str] = {}
        self.constants: dict[str, Any] = {}
        self.definitions: dict[str, Definition] = {}
        self.origins: dict[str, str] = {}  # what each copy holds, since rules see through copies
        self.replaced: dict[str, str] = {}  # what stands for each value that is gone
        self.body: list[x.Instruction] = []  # of the block that is being rewritten
        self.firings = 0  # for the instruction that is being rewritten

    @cached_property
    def undefined(self) -> set[str]:
        return undefined_values(self.graph)

    def function(self) -> x.Function:
        old, blocks = self.given.blocks, [*self.given.blocks]
        for n in self.graph.order:
            blocks[n] = self.block(old[n])
        if all(a is b for a, b in zip(blocks, old, strict=True)):
            return self.given
        # A block that is never reached might name a value that is gone.
        return self.given.replace(blocks=tuple([blocks[n] for n in sorted(self.graph.order)]))

    def block(self, block: x.Block) -> x.Block:
        for param in block.params:
            self.types[param.dest] = param.type
        self.body, is_same, untouched = [], True, self.replaced.keys().isdisjoint
        for each in block.body:
            if not untouched(each.args):
                each, is_same = self.renamed(each), False
            self.firings = 0
            self.add(each, True)
            if self.firings:
                is_same = False
        end = block.end
        operands = chain(end.args, *[edge.args for edge in end.edges]) if self.replaced else ()
        if not untouched(operands):
            end = x.with_parts(end, self.names(end.args), [*map(self.renamed, end.edges)])
        if is_same and end is block.end:
            return block
        return block.replace(body=tuple(self.body), end=end)

    def names(self, old: x.Names) -> x.Names:
        return tuple([self.replaced.get(name, name) for name in old])

    def renamed(self, node: Any) -> Any:
        return node.replace(args=self.names(node.args))

    def add(self, instruction: Any, is_open: bool) -> None:
        """Add an instruction to the block. If it `is_open`, a rule may replace it first."""
        dest, args = instruction.dest, instruction.args
        if type(instruction) is x.Const:
            self.constants[dest] = instruction.value
        elif type(instruction) is x.Compute and args:
            if not self.origins.keys().isdisjoint(args):
                args = [self.origins.get(name, name) for name in args]
            if instruction.op == "copy":
                self.origins[dest] = args[0]
            else:
                key = instruction.op, self.types[args[-1]]
                if is_open and (matcher := self.matchers[key]):
                    for instance, bound in matcher(args, self.constants, self.definitions):
                        if self.fire(instance, bound, instruction):
                            return
                self.definitions[dest] = key, args
        self.types[dest] = instruction.type
        self.body.append(instruction)

    def fire(self, instance: Instance, bound: Bindings, root: x.Compute) -> bool:
        computed = firing(instance, bound, self.constants, self.matchers.operators)
        used = [bound[each] for each in instance.right.walk() if each in bound]
        if computed is None or not self.undefined.isdisjoint(used):
            return False
        self.firings += 1
        if self.firings > MOST_FIRINGS:
            raise SchemaError("its rules rewrite each other's results for ever")
        start = len(self.body)
        if (name := self.build(instance.right, bound, computed, root, root.dest)) != root.dest:
            self.replaced[root.dest] = name
        if self.counting:
            made = self.body[start:] or root.replace(op="copy", args=(name,))
            current().count_rule(instance.rule, root, made)
        return True

    def build(
        self, e: Expression, bound: Bindings, computed: dict[Expression, Any], root: x.Compute,
        dest: str = "",
    ) -> str:  # fmt: skip
        """Add the instructions that compute `e`, a rule's right side, and give its value's name.

        A part of `e` that the left side matched is in `bound`, and is reused.
        """
        if e not in bound:
            dest, type = dest or fresh("t"), root.type if e.type == "ptr" else e.type
            if e.kind == "instruction":
                op: Any = self.matchers.operators[e.signature].name
                args = tuple([self.build(each, bound, computed, root) for each in e.parts])
                self.add(x.Compute(dest, type, op, args, span=root.span), self.again)
            else:
                self.add(x.Const(dest, type, computed.get(e, e.value), span=root.span), False)
            bound[e] = self.replaced.get(dest, dest)
        return bound[e]
