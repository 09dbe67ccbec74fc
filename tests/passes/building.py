"""Pieces of Flat programs that the tests of every back end build."""

from stagewise.languages import syntax as s


def procedure(name, arity, *body):
    return s.Procedure(name, tuple(s.Variable(f"p{n}") for n in range(arity)), body)


def plus(e, n):
    return s.Binary("+", e, s.Const(n))
