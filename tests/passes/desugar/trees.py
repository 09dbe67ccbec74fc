"""Short ways to write the trees of an example, and to check the passes of a phase."""

from stagewise import Pipeline
from stagewise.languages import syntax as s
from stagewise.languages.surface import Surface

x, y = map(s.Var, "xy")
ONE, TWO = s.Const(1), s.Const(2)
A = s.PrintText(b"a")
READ = s.ReadNumber()


def program(*body, globals=(), procedures=(), variables=()):
    main = s.main_program(*body).replace(variables=tuple(variables))
    return s.Program(tuple(globals), tuple(procedures), main)


def array(name, size, cell="word"):
    return s.Variable(name, cell, ((0, size - 1),))


def plus(a, b):
    return s.Binary("+", a, b)


def outcome_after_each(passes, tree, stdin=""):
    """The outcome of `tree`, once every pass is seen to keep it, with its kind of trap."""
    want = Surface.interpreter(tree, stdin)
    for step in Pipeline(*passes).steps(tree):
        if step.after is not step.before:
            got = step.by.target.interpreter(step.after, stdin)
            assert (got, got.trap) == (want, want.trap), step.by.name
    return want
