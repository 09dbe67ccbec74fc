"""A calculus with every mark, and an oracle for it that reads none: terms with no bound names."""

from collections.abc import Mapping
from typing import NewType

from stagewise import Language, Node, Span
from stagewise.binding import Binder, Closed, Collects, Exported, Scoped, Use

Tag = NewType("Tag", str)


class Term(Node): ...


class Unit(Term): ...


class Var(Term):
    name: Use[str]


class Update(Term):
    name: Use[str]
    value: Term


class Apply(Term):
    function: Term
    argument: Term


class Fun(Term):
    parameters: tuple[Binder[str], ...]
    body: Scoped[Term]


class Where(Term):
    body: Scoped[Term]
    definitions: tuple[tuple[Binder[str], Term], ...]


class Rec(Term):
    definitions: Mapping[Binder[str], Scoped[Term]]
    body: Scoped[Term]


class Catch(Term):
    tag: Binder[Tag] | None
    body: Scoped[Term]


class Throw(Term):
    tag: Use[Tag]


class Define(Term):
    name: Exported[str]
    value: Term


class Frame(Term):
    body: Scoped[Collects[Term]]
    after: Term


class Sealed(Term):
    parameter: Binder[str]
    body: Closed[Term]


Calculus = Language(
    "Calculus",
    Term,
    [Unit, Var, Update, Apply, Fun, Where, Rec, Catch, Throw, Define, Frame, Sealed],
)


def any_term(random, depth):
    """Names are drawn blindly, so many are free, shadowed or repeated."""

    def name():
        return random.choice(["a", "b", "c", "a.1"])

    def term():
        return any_term(random, depth - 1)

    leaves = [lambda: Var(name()), lambda: Var(name()), lambda: Throw(name()), Unit]
    branches = [
        lambda: Update(name(), term()),
        lambda: Apply(term(), term()),
        lambda: Apply(term(), term()),
        lambda: Fun((name(), name()), term()),
        lambda: Where(term(), ((name(), term()), (name(), term()))),
        lambda: Rec({name(): term(), name(): term()}, term()),
        lambda: Catch(random.choice([name(), None]), term()),
        lambda: Define(name(), term()),
        lambda: Frame(term(), term()),
        lambda: Sealed(name(), term()),
    ]
    made = random.choice(branches if depth > 0 and random.random() < 0.9 else leaves)()
    return made.replace(span=Span(random.randint(1, 99), 1))


def defined(term):
    """The names of the `Define`s that no `Frame` of `term` collects."""
    match term:
        case Frame(_, after):
            return defined(after)
        case Define(name, value):
            return [name, *defined(value)]
        case Update(_, body) | Fun(_, body) | Catch(_, body) | Sealed(_, body):
            return defined(body)
        case Apply(function, argument):
            return defined(function) + defined(argument)
        case Where(body, definitions):
            return defined(body) + [x for _, value in definitions for x in defined(value)]
        case Rec(definitions, body):
            return [x for value in definitions.values() for x in defined(value)] + defined(body)
    return []


def nameless(term, free):
    """`term` as nested tuples. A bound name is the depth of its binder and its place there.

    `free(what, name)` gives what stands for any other.
    """

    def go(term, variables, tags, frame, depth):
        def numbered(names):
            return {name: (depth, names.index(name)) for name in names}

        def below(term, names=(), variables=variables, tags=tags, frame=frame):
            return go(term, variables | numbered(names), tags, frame, depth + 1)

        def variable(name):
            return variables.get(name) or free("sealed" if None in variables else "variable", name)

        match term:
            case Var(name):
                return variable(name)
            case Update(name, value):
                return "update", variable(name), below(value)
            case Apply(function, argument):
                return "apply", below(function), below(argument)
            case Fun(parameters, body):
                return "fun", *map(parameters.index, parameters), below(body, parameters)
            case Where(body, definitions):
                names = [name for name, _ in definitions]
                return "where", below(body, names), *[below(value) for _, value in definitions]
            case Rec(definitions, body):
                return "rec", *[below(t, [*definitions]) for t in (*definitions.values(), body)]
            case Catch(tag, body):
                return "catch", below(body, tags=tags | numbered([tag]))
            case Throw(tag):
                return "throw", tags.get(tag) or free("tag", tag)
            case Define(name, value):
                return "define", frame.get(name) or free("defined", name), below(value)
            case Frame(body, after):
                names = defined(body)
                return "frame", below(body, names, frame=numbered(names)), below(after)
            case Sealed(parameter, body):
                return "sealed", below(body, [parameter], variables={None: None})
        return "unit"

    return go(term, {}, {}, {}, 0)


def shape(term):
    return nameless(term, lambda what, name: (what, name))


def loose(term):
    """Each name of `term` that has no binder, with what it is."""
    found = []
    nameless(term, lambda what, name: found.append((what, name)))
    return found
