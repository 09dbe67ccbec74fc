"""How stack code is written: as its listing, with labels or addresses."""

from stagewise.languages.targets.vm import instructions as i
from stagewise.notation import Notation

_INSTRUCTIONS = {
    kind: " ".join([form.mnemonic, *[f"{{{name}}}" for name in i.fields(kind)]])
    for kind, form in i.FORMS.items()
}

NOTATION = Notation(
    {
        **_INSTRUCTIONS,
        i.JumpTable:    "jump_table {cases: {}:{} ...} else:{default}",
        i.Label:        "{name}:",
        i.Array:        ["array {name}: {cells} bytes{width=1}",
                         "array {name}: {cells} words{width=4}"],
        i.Routine:      "routine {name}: parameters {parameters}, slots {slots}\n    {code}",
        i.StackProgram: "{scalars: global {}}\n{arrays}\n\n{routines\n\n...}",
        i.Bytecode:     "{program}",
    },
    labels=[i.Label],
    comment=";",
)  # fmt: skip
