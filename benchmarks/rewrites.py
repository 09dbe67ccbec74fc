"""Rewrites with their checks on, and the memory of a node.

A node's bit set is as wide as the number of classes that its process has used, and wide integers
are slower. So each rewrite is measured in a new process, and those marked `wide` in one that has
first used all the classes of the compiler's Wasm pipeline.
"""

import ast
import dataclasses
import itertools
import multiprocessing
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.harness import Contestant, Figures, Row, race
from benchmarks.trees import build, postfix
from stagewise import Language, Node, Pass, Span, rewrite, ruleset


class Expr(Node): ...


class Const(Expr):
    value: int


class Var(Expr):
    name: str


class Slot(Expr):
    index: int


class Add(Expr):
    left: Expr
    right: Expr


class Mul(Expr):
    left: Expr
    right: Expr


class Less(Expr):
    left: Expr
    right: Expr


class And(Expr):
    left: Expr
    right: Expr


class Or(Expr):
    left: Expr
    right: Expr


class If(Expr):
    test: Expr
    then: Expr
    orelse: Expr


Source = Language("Source", Expr, [Const, Var, Add, Mul, Less, And, Or, If])
Conditionals = Source.extend("Conditionals", remove=[And, Or])
Slots = Source.extend("Slots", add=[Slot], remove=[Var])

SLOTS = {name: index for index, name in enumerate("abcdefgh")}


@rewrite(Source, Conditionals)
def desugar_and_or(e: And | Or) -> Expr:
    match e:
        case And(p, q):
            return If(p, q, Const(0))
        case Or(p, q):
            return If(p, Const(1), q)


@rewrite(Source, Slots)
def assign_slots(e: Var) -> Expr:
    return Slot(SLOTS[e.name])


AND_OR = """
    (And p q)  =>  (If p q (Const 0))
    (Or p q)   =>  (If p (Const 1) q)
"""
# Rules of five shapes, mixed, that are asked about every sum and fit none: its constants are small.
SHAPES = [
    "(Add x (Const {})) => x",
    "(Add (Const {}) x) => x",
    "(Add (Mul x (Const {})) y) => x",
    '(Add (Var "v{}") y) => y',
    "(Add x (Less (Const {}) y)) => x",
]
IDLE = [SHAPES[n % len(SHAPES)].format(1000 + n) for n in range(50)]

PASSES: dict[tuple[bool, str], Pass] = {
    (False, "rules"): ruleset(Source, Conditionals, AND_OR),
    (True, "rules"): ruleset(
        Source, Slots, "(Var name) => (Slot slot(name))", functions={"slot": SLOTS.__getitem__}
    ),
    (False, "function"): desugar_and_or,
    (True, "function"): assign_slots,
}

OURS: dict[str, Any] = {cls.__name__: cls for cls in Source.productions.append(Slot)}
FIELDS: dict[str, tuple[str, ...]] = {name: cls.__match_args__ for name, cls in OURS.items()}


def ast_classes(spans: bool) -> dict[str, Any]:
    attributes = ("lineno", "col_offset", "end_lineno", "end_col_offset") if spans else ()
    return {
        name: type(name, (ast.AST,), {"_fields": fields, "_attributes": attributes})
        for name, fields in FIELDS.items()
    }


def transformer(classes: dict[str, Any], variables: bool, spans: bool) -> ast.NodeTransformer:
    """The same two rewrites as `ast` has them written: in place, and with no checks."""
    If, Const, Slot, at = classes["If"], classes["Const"], classes["Slot"], ast.copy_location

    class Desugar(ast.NodeTransformer):
        def visit_And(self, e: Any) -> Any:
            self.generic_visit(e)
            if spans:
                return at(If(e.left, e.right, at(Const(0), e)), e)
            return If(e.left, e.right, Const(0))

        def visit_Or(self, e: Any) -> Any:
            self.generic_visit(e)
            if spans:
                return at(If(e.left, at(Const(1), e), e.right), e)
            return If(e.left, Const(1), e.right)

    class AssignSlots(ast.NodeTransformer):
        def visit_Var(self, e: Any) -> Any:
            return at(Slot(SLOTS[e.name]), e) if spans else Slot(SLOTS[e.name])

    return AssignSlots() if variables else Desugar()


def located(classes: dict[str, Any], place: Callable[[int], dict[str, Any]]) -> dict[str, Any]:
    """Makers that put each node on a line of its own."""
    lines = itertools.count(1)
    return {
        name: lambda *fields, cls=cls: cls(*fields, **place(next(lines)))
        for name, cls in classes.items()
    }


def spelled(tree: Any) -> str:
    """A tree of either side as text."""
    if isinstance(tree, int):
        return str(tree)
    if isinstance(tree, str):
        return tree
    name = type(tree).__name__
    return f"{name}({' '.join([spelled(getattr(tree, field)) for field in FIELDS[name]])})"


def expected(variables: bool) -> str:
    """The right answer, made from text alone."""
    makers: dict[str, Any] = {name: f"{name}({{}} {{}})".format for name in FIELDS}
    makers |= {"Const": "Const({})".format, "Var": "Var({})".format}
    if variables:
        makers["Var"] = lambda name: f"Slot({SLOTS[name]})"
    else:
        makers |= {"And": "If({} {} Const(0))".format, "Or": "If({} Const(1) {})".format}
    return str(build(makers))


def against_ast(variables: bool, form: str, spans: bool) -> Figures:
    classes = ast_classes(spans)
    ours, theirs = OURS, classes
    if spans:
        ours = located(ours, lambda line: {"span": Span(line, 1, line, 2)})
        names = classes["Var"]._attributes
        theirs = located(theirs, lambda line: dict(zip(names, (line, 1, line, 2), strict=True)))
    return race(
        Contestant(PASSES[variables, form], partial(build, ours), spelled),
        Contestant(transformer(classes, variables, spans).visit, partial(build, theirs), spelled),
        expected(variables),
        rounds=15,
    )


def in_a_new_process(
    variables: bool, form: str = "rules", spans: bool = False, wide: bool = False
) -> Figures:
    with multiprocessing.get_context("spawn").Pool(1, widen if wide else None) as fresh:
        return fresh.apply(against_ast, (variables, form, spans))


def widen() -> None:
    from stagewise.compiler import compile, read

    compile(read("write 1"))


def fifty_against_one() -> Figures:
    passes = [ruleset(Source, Source, "\n".join(rules)) for rules in (IDLE, IDLE[:1])]
    fifty, one = (Contestant(each, partial(build, OURS), spelled) for each in passes)
    return race(fifty, one, spelled(build(OURS)), rounds=15)


def against_xdsl() -> Figures:
    from benchmarks import xdsl_peer

    return race(
        Contestant(desugar_and_or, partial(build, OURS), spelled),
        Contestant(xdsl_peer.desugar_and_verify, xdsl_peer.module, xdsl_peer.spelled),
        expected(variables=False),
        rounds=2,
    )


def memory() -> Figures:
    plain = {
        name: dataclasses.make_dataclass(name, fields, frozen=True, slots=True)
        for name, fields in FIELDS.items()
    }
    sizes = []
    nodes = len(postfix())
    for classes in (OURS, plain):
        tracemalloc.start()
        tree = build(classes)
        sizes.append(tracemalloc.get_traced_memory()[0] / nodes)
        tracemalloc.stop()
        del tree
    return Figures(sizes[0], sizes[1], "bytes")


AST = "ast.NodeTransformer"

ROWS = [
    Row("rewrite-5-percent", AST, partial(in_a_new_process, False), faster=8),
    Row("rewrite-variables", AST, partial(in_a_new_process, True), faster=3),
    Row("rewrite-5-percent-spans", AST, partial(in_a_new_process, False, spans=True)),
    Row("rewrite-variables-spans", AST, partial(in_a_new_process, True, spans=True)),
    Row("rewrite-5-percent-wide", AST, partial(in_a_new_process, False, wide=True)),
    Row("rewrite-variables-wide", AST, partial(in_a_new_process, True, wide=True)),
    Row("rewrite-5-percent-function", AST, partial(in_a_new_process, False, "function")),
    Row("rewrite-variables-function", AST, partial(in_a_new_process, True, "function")),
    Row("rewrite-fifty-rules", "one rule", fifty_against_one),
    Row("rewrite-and-verify", "xDSL", against_xdsl, faster=100),
    Row("memory-a-node", "a frozen, slotted dataclass", memory, at_most=1.6),
]
