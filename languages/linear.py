"""Linear: labelled statements over expression trees that hold no jump."""

from stagewise.graphs import LinearFlow
from stagewise.languages import syntax as s
from stagewise.languages.hoisted import SEQUENCES
from stagewise.languages.invariants import ENDINGS, ENDS, NESTING
from stagewise.languages.loopless import ENTRIES, Loopless
from stagewise.languages.tested import CONDITIONALS

__all__ = ["Linear"]

_ENDINGS = frozenset(ENDINGS)

Linear = Loopless.extend(
    "Linear",
    add=[s.Branch, s.TailCall],
    remove=[s.Seq, s.Cond, s.If, s.Labelled, s.Leave, s.Redo],
    invariants=ENDS,
    drop=[*CONDITIONALS, *SEQUENCES, *ENTRIES, *NESTING],  # they speak of productions that are gone
    flow=LinearFlow(
        s.Procedure,
        "body",
        label=s.Label,
        falls_through=lambda stmt: type(stmt) not in _ENDINGS,
        goto=s.Goto,
    ),
)
