"""The 5% rewrite in xDSL: the tree as `arith` operations in one block, one sweep, then `verify`."""

from collections.abc import Callable
from typing import Any

from xdsl.dialects import arith
from xdsl.dialects.builtin import IntegerAttr, ModuleOp, i1
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, PatternRewriteWalker, RewritePattern

from benchmarks.trees import build

# Every value is an `i1`, so that any operand can be a condition. A leaf is a constant whose
# text is kept beside the module, so that the answer can be checked.
OPERATIONS: dict[str, Any] = {
    "Add": arith.AddiOp,
    "Mul": arith.MuliOp,
    "Less": arith.MinUIOp,
    "And": arith.AndIOp,
    "Or": arith.OrIOp,
}
NAMES = {cls: name for name, cls in OPERATIONS.items()} | {arith.SelectOp: "If"}
FALSE, TRUE = IntegerAttr(0, i1), IntegerAttr(1, i1)

Program = tuple[ModuleOp, dict[Operation, str]]


def module() -> Program:
    operations: list[Operation] = []
    leaves: dict[Operation, str] = {}

    def maker(name: str) -> Callable[..., Operation]:
        def make(*operands: Any) -> Operation:
            if name in OPERATIONS:
                operations.append(OPERATIONS[name](*operands))
            else:
                operations.append(arith.ConstantOp(FALSE))
                leaves[operations[-1]] = f"{name}({operands[0]})"
            return operations[-1]

        return make

    build({name: maker(name) for name in [*OPERATIONS, "Const", "Var"]})
    return ModuleOp(operations), leaves


class Desugar(RewritePattern):
    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if isinstance(op, arith.AndIOp):
            constant = arith.ConstantOp(FALSE)
            rewriter.replace_op(op, [constant, arith.SelectOp(op.lhs, op.rhs, constant)])
        elif isinstance(op, arith.OrIOp):
            constant = arith.ConstantOp(TRUE)
            rewriter.replace_op(op, [constant, arith.SelectOp(op.lhs, constant, op.rhs)])


def desugar_and_verify(program: Program) -> Program:
    PatternRewriteWalker(Desugar(), apply_recursively=False).rewrite_module(program[0])
    program[0].verify()
    return program


def spelled(program: Program) -> str:
    texts: dict[Any, str] = dict(program[1])
    text = ""
    for op in program[0].ops:
        if isinstance(op, arith.ConstantOp):
            texts.setdefault(op, f"Const({int(op.value == TRUE)})")
        else:
            operands = " ".join([texts.pop(operand.owner) for operand in op.operands])
            texts[op] = text = f"{NAMES[type(op)]}({operands})"
    return text
