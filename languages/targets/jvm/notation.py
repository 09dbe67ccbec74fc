"""How a class is written: much as in Jasmin."""

from stagewise.languages.targets.jvm import instructions as j
from stagewise.notation import Notation

NOTATION = Notation(
    {
        j.Op:        "{op}",
        j.Push:      "push {value}",
        j.Ldc:       ["ldc_w {value}", "ldc {value}{wide=False}"],
        j.Local:     "{op} {index}",
        j.Iinc:      "iinc {index} {by}",
        j.Member:    "{op}{owner? {owner}} {name} {descriptor}",
        j.Type:      "{op} {name}",
        j.NewArray:  "newarray {element}",
        j.Mark:      "{name}:",
        j.Jump:      "{op} {target}",
        j.Select:    "{op} {keys ...} -> {targets ...}, default {default}",
        j.Field:     ".field static {final?final }{name} {descriptor}",
        j.Method:    """
            .method {static?virtual }{name} {descriptor}
                {max_stack?.limit stack {max_stack}}
                {max_locals?.limit locals {max_locals}}
                {code}
        """,
        j.Class:     "{fields}\n\n{methods\n\n...}",
        j.ClassFile: ".bytes {data}\n\n{source}",
    },
    labels=[j.Mark],
    comment=";",
    names=r"[\w(\[<][\w.$/;()\[<>]*",  # with descriptors, such as ([Ljava/lang/String;)V
)  # fmt: skip
