"""The stages of the JVM back end."""

from collections.abc import Iterator

from stagewise import Language, Node
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.interpreter import interpret
from stagewise.languages.targets.jvm.opcodes import falls_through


def _open_ends(tree: Node) -> Iterator[Node]:
    return (each for each in tree.walk(j.Method) if not each.code or falls_through(each.code[-1]))


# Instructions with labels, in methods of any size. Locals start at 0.
JvmCode = Language(
    "JvmCode",
    entry=j.Class,
    productions=[
        j.Class, j.Field, j.Method, j.Op, j.Push, j.Ldc, j.Local, j.Iinc,
        j.Member, j.Type, j.NewArray, j.Mark, j.Jump, j.Select,
    ],
    invariants={"no method runs off its end": _open_ends},
    interpreter=interpret,
)  # fmt: skip

# Each method states the height of its operand stack and the number of its locals.
JvmLimited = JvmCode.extend("JvmLimited", narrow={j.Method: {"max_stack": int, "max_locals": int}})

# Each jump goes to an address.
JvmResolved = JvmLimited.extend(
    "JvmResolved",
    remove=[j.Mark],
    narrow={j.Jump: {"target": int}, j.Select: {"targets": tuple[int, ...], "default": int}},
)

JvmClassFile = Language("JvmClassFile", j.ClassFile, [j.ClassFile, *JvmResolved.productions])
