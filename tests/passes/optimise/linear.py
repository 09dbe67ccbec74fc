"""Linear procedures from a line of text: `a := b + 1; L: if a < 9 goto L; return v[check(a, 9)]`.

The letters a to f are slots 0 to 5, and any other name is a global.
"""

import ast
import re

from stagewise.languages import syntax as s

OPERATORS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.BitAnd: "&",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
}  # fmt: skip
GLOBALS = s.Variable("g"), s.Variable("v", bounds=((0, 9),))


def expression(text):
    return _expression(ast.parse(text.strip(), mode="eval").body)


def _expression(e):
    match e:
        case ast.Constant() | ast.UnaryOp():
            return s.Const(ast.literal_eval(e))
        case ast.Name(name):
            return s.Slot("abcdef".index(name)) if name in "abcdef" else s.Shared(name)
        case ast.BinOp(a, op, b) | ast.Compare(a, [op], [b]):
            return s.Binary(OPERATORS[type(op)], _expression(a), _expression(b))
        case ast.Subscript(ast.Name(name), index):
            return s.Element(name, _expression(index))
        case ast.Call(ast.Name("check"), [value, high]):
            return s.Checked(_expression(value), 0, high.value)
        case ast.Call(ast.Name("read")):
            return s.ReadByte()
    return s.Call(e.func.id, tuple(map(_expression, e.args)))


def _statement(text):
    match text.split():
        case ["goto", label]:
            return s.Goto(label)
        case ["if", *test, "goto", label]:
            e = expression(" ".join(test))
            return s.Branch(e.op, e.left, e.right, label)
        case ["return", *value]:
            return s.Return(expression(" ".join(value)) if value else None)
        case ["print", *value]:
            return s.PrintNumber(expression(" ".join(value)))
    return (
        s.Assign(*map(expression, text.split(":="))) if ":=" in text else s.Eval(expression(text))
    )


def procedure(text, name="p", params=2):
    parts = [part.strip() for part in re.sub(r"(\S): ", r"\1:; ", text).split(";")]
    body = [s.Label(x[:-1]) if x.endswith(":") else _statement(x) for x in parts]
    return s.Procedure(name, tuple(map(s.Variable, "ab"[:params])), tuple(body))


def program(text, main="return", **others):
    """`text` is the body of `p(a, b)`."""
    procedures = procedure(text), *(procedure(body, name, 0) for name, body in others.items())
    return s.Program(GLOBALS, procedures, s.main_program(*procedure(main).body))
