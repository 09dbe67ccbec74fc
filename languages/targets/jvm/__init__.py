"""The stages of the JVM back end."""

from stagewise import Language
from stagewise.framework.stages.amendments import amendments
from stagewise.languages.targets.jvm import instructions as j
from stagewise.languages.targets.jvm.interpreter import interpret
from stagewise.languages.targets.jvm.verifier import GRAPH, bad_flow, open_ends

_NOTATION = "stagewise.languages.targets.jvm.notation:NOTATION"
_FLOW = amendments({"every jump has its label, where the stack has one height": bad_flow})

# Instructions with labels, in methods of any size. Locals start at 0.
JvmCode = Language(
    "JvmCode",
    entry=j.Class,
    productions=[
        j.Class, j.Field, j.Method, j.Op, j.Push, j.Ldc, j.Local, j.Iinc,
        j.Member, j.Type, j.NewArray, j.Mark, j.Jump, j.Select,
    ],
    invariants={"no method runs off its end": open_ends, **_FLOW},
    interpreter=interpret,
    flow=GRAPH,
    notation=_NOTATION,
)  # fmt: skip

# Each method states the height of its operand stack and the number of its locals.
JvmLimited = JvmCode.extend("JvmLimited", narrow={j.Method: {"max_stack": int, "max_locals": int}})

# Each jump goes to an address.
JvmResolved = JvmLimited.extend(
    "JvmResolved",
    remove=[j.Mark],
    drop=_FLOW,
    narrow={j.Jump: {"target": int}, j.Select: {"targets": tuple[int, ...], "default": int}},
    flow=None,
)

JvmClassFile = Language(
    "JvmClassFile", j.ClassFile, [j.ClassFile, *JvmResolved.productions], notation=_NOTATION
)
