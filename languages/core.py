"""Core: no sugar and no scopes. Each name means one thing, and each check is written out.

`Var` is private and needs no declaration. Every `Shared` scalar and every array is declared
once, as a global or among a procedure's `variables`: with no initial values, a scalar as a word,
and an array with one dimension that starts at 0.
"""

from stagewise.languages import syntax as s
from stagewise.languages.surface import Surface

Core = Surface.extend(
    "Core",
    add=[s.Seq, s.Trap, s.Shared, s.Element, s.Word, s.Checked],
    remove=[
        s.Index, s.AddressOf, s.Deref, s.And, s.Or, s.Strict,
        s.Store, s.Update, s.Increment, s.Comma, s.PutChar, s.Printf,
        s.Block, s.Declare, s.Initialise, s.Static, s.Extern, s.Define, s.Forward,
        s.Switch, s.CaseLabel, s.Select, s.Guard,
        s.DoWhile, s.Repeat, s.Loop, s.Times, s.ForTo, s.ForUpto, s.For, s.DoOd,
        s.Break, s.Continue, s.Exit,
    ],
)  # fmt: skip
