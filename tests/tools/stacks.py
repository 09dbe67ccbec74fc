"""A user's compiler: sums and quotients of an input, to the code of a stack machine."""

from typing import Literal

from stagewise import Language, Node, SourceError, Span, rewrite, transform


class Expr(Node): ...


class Number(Expr):
    value: int


class Input(Expr): ...


class Apply(Expr):
    op: Literal["+", "/"]
    left: Expr
    right: Expr


class Code(Node):
    words: tuple[str, ...]


def read(text):
    """Postfix, as in `n 2 /`."""
    stack = []
    for word in text.split():
        span = Span(1, text.index(word) + 1)
        if word in "+/" and len(stack) > 1:
            stack[-2:] = [Apply(word, *stack[-2:], span=span)]
        elif word == "n" or word.removeprefix("-").isdecimal():
            stack.append(Input(span=span) if word == "n" else Number(int(word), span=span))
        else:
            raise SourceError(f"unexpected {word}", span)
    if len(stack) != 1:
        raise SourceError("expected one expression", Span(1, 1))
    return stack[0]


def show(e):
    if isinstance(e, Apply):
        return f"{show(e.left)} {show(e.right)} {e.op}"
    return "n" if isinstance(e, Input) else str(e.value)


def evaluate(e, n=7):
    if isinstance(e, Apply):
        a, b = evaluate(e.left, n), evaluate(e.right, n)
        return a + b if e.op == "+" else a // b
    return n if isinstance(e, Input) else e.value


def run(code, n=7, meter=None):
    if meter:
        meter.spend(len(code.words))
    return evaluate(read(" ".join(code.words)), n)


def small(tree):
    return [each for each in tree.walk(Number) if abs(each.value) > 2**40]


Trees = Language(
    "Trees",
    Expr,
    [Number, Input, Apply],
    invariants={"numbers are small": small},
    interpreter=evaluate,
)
Stack = Language("Stack", Code, [Code], interpreter=run)


@rewrite(Trees, Trees, optional=True)
def fold(e: Apply, *, most: int = 100) -> Expr:
    match e:
        case Apply("+", Number(a), Number(b)) if abs(a + b) <= most:
            return Number(a + b)
    return e


@transform(Trees, Stack)
def emit(e: Expr) -> Code:
    return Code(tuple(show(e).split()))


pipeline = fold >> emit
