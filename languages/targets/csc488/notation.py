"""How the stages of the CSC488 machine are written: frames, assembly, and words."""

from stagewise.languages.notation import EXPRESSIONS, PRECEDENCE, STATEMENTS
from stagewise.languages.syntax import Label
from stagewise.languages.targets.csc488 import frames as f
from stagewise.languages.targets.csc488 import instructions as i
from stagewise.notation import Notation

FRAMES = Notation(
    {
        **EXPRESSIONS,
        **STATEMENTS,
        f.Cell:          "D{level}[{offset}{index?, {index}}]",
        f.ClearCells:    "clear {first}, {count}",
        f.Routine:       "proc {name}: level {level}, arguments {arguments}, locals {locals}\n"
                         "    {body}",
        f.FramedProgram: "{procedures\n\n...}\n\n{main}",
    },
    precedence=PRECEDENCE,
    labels=[Label],
    comment="#",
)  # fmt: skip

_MACROS = {
    kind: " ".join(
        [form.spelling, *[f"{{{name}}}" for name in getattr(kind, "__match_args__", ())]]
    )
    for kind, form in i.MACROS.items()
}

ASSEMBLY = Notation(
    {
        **_MACROS,
        i.Op:       "{mnemonic} {operands ...}",
        i.Data:     ".word {word}",
        i.Label:    "{name}:",
        i.Assembly: "{stack?.stack {stack}}\n{gives_status?.status}\n.code\n    {code}",
    },
    labels=[i.Label],
    comment=";",
)  # fmt: skip

WORDS = Notation({i.Image: "{gives_status?.status }.words {words ...} .lines {lines ...}"})
