from stagewise import fresh, scheme, transform

from . import syntax as s
from .stages import Atom, Blocks, Monadic

Labelled = dict[str, s.Tail]


@transform(Monadic, Blocks)
def explicate_control(module: s.Module) -> s.Graph:
    """x = a if p else b; rest  =>  branch p L1 L2;  L1: x = a; goto L3;  L2: ...;  L3: rest

    Each rule is given the code that comes next, so the program is built from its end.
    """
    blocks: Labelled = {}
    blocks["start"] = sequence(module.body, s.Stop(), blocks)
    return s.Graph(dict(reversed(blocks.items())))


def label(tail: s.Tail, blocks: Labelled) -> str:
    """Code that two places continue with gets a block, so that it is not copied."""
    if isinstance(tail, s.Goto):
        return tail.label
    blocks[name := fresh("block")] = tail
    return name


def sequence(body: tuple[s.Stmt, ...], rest: s.Tail, blocks: Labelled) -> s.Tail:
    for each in reversed(body):
        rest = statement(each, rest, blocks)
    return rest


@scheme()
def statement(node: s.Stmt, rest: s.Tail, blocks: Labelled) -> s.Tail:
    match node:
        case s.Assign(name, value):
            return assign(value, name, rest, blocks)
        case s.Print(value) if isinstance(value, Atom):
            return s.Then(node, rest)
        case s.Print(value):
            name = fresh()
            return assign(value, name, s.Then(s.Print(s.Var(name)), rest), blocks)
        case s.If(test, then, orelse):
            join = s.Goto(label(rest, blocks))
            no, yes = sequence(orelse, join, blocks), sequence(then, join, blocks)
            return predicate(test, yes, no, blocks)
        case s.While(test, body):
            again = s.Goto(fresh("loop"))
            blocks[again.label] = predicate(test, sequence(body, again, blocks), rest, blocks)
            return again
    raise NotImplementedError(node)


@scheme()
def assign(e: s.Expr, name: str, rest: s.Tail, blocks: Labelled) -> s.Tail:
    match e:
        case s.Let(inner, value, body):
            return assign(value, inner, assign(body, name, rest, blocks), blocks)
        case s.IfExp(test, then, orelse):
            join = s.Goto(label(rest, blocks))
            no, yes = assign(orelse, name, join, blocks), assign(then, name, join, blocks)
            return predicate(test, yes, no, blocks)
        case s.Compare():
            return assign(s.IfExp(e, s.Const(1), s.Const(0)), name, rest, blocks)
    return s.Then(s.Assign(name, e), rest)


@scheme()
def predicate(e: s.Expr, yes: s.Tail, no: s.Tail, blocks: Labelled) -> s.Tail:
    match e:
        case s.Const(value):
            return yes if value else no
        case s.Compare():
            return s.Branch(e, label(yes, blocks), label(no, blocks))
        case s.Let(name, bound, body):
            return assign(bound, name, predicate(body, yes, no, blocks), blocks)
        case s.IfExp(test, p, q):
            yes, no = s.Goto(label(yes, blocks)), s.Goto(label(no, blocks))
            then, orelse = predicate(p, yes, no, blocks), predicate(q, yes, no, blocks)
            return predicate(test, then, orelse, blocks)
    name = fresh()
    return predicate(s.Let(name, e, s.Compare("!=", s.Var(name), s.Const(0))), yes, no, blocks)
