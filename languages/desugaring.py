"""The stages between Surface and Core, in the order in which a program passes through them."""

from stagewise.languages import syntax as s
from stagewise.languages.invariants import DIALECTS
from stagewise.languages.names import (
    CELLS,
    DECLARED,
    PASSED,
    PRIVATE,
    ROWS,
    SCOPES,
    UNIQUE,
    WORDS,
    ZEROS,
)
from stagewise.languages.surface import Surface

# `break` has become a `leave` of a label around its loop or switch.
NoBreak = Surface.extend("NoBreak", remove=[s.Break])

# `continue` has become a `leave` of a label around the loop's body.
NoContinue = NoBreak.extend("NoContinue", remove=[s.Continue])

# `exit` has become a `leave` too, so every jump names its label.
NamedJumps = NoContinue.extend("NamedJumps", remove=[s.Exit])

# WHILE's `for` has become a `while`.
NoUpto = NamedJumps.extend("NoUpto", remove=[s.ForUpto])

# C's `for` has become a `while`, or a `loop` if it has no test.
NoCFor = NoUpto.extend("NoCFor", remove=[s.For])

# Toy's `times` has become a `while`.
NoTimes = NoCFor.extend("NoTimes", remove=[s.Times])

# Toy's `for` is gone, so every counter is stepped by an ordinary assignment.
Uncounted = NoTimes.extend("Uncounted", remove=[s.ForTo])

# A loop's test says when to go on, never when to stop.
NoRepeat = Uncounted.extend("NoRepeat", remove=[s.Repeat])

# No loop has its test at the end.
TestFirst = NoRepeat.extend("TestFirst", remove=[s.DoWhile])

# Every loop has a test.
NoLoop = TestFirst.extend("NoLoop", remove=[s.Loop])

# The one loop is `while`.
OneLoop = NoLoop.extend("OneLoop", remove=[s.DoOd])

# `abs` has become a conditional.
NoAbs = OneLoop.extend("NoAbs", remove=[s.Abs])

# A conversion such as `%-4d` or `%x` has become a call of a routine that writes the number.
NoFormat = NoAbs.extend("NoFormat", remove=[s.Formatted, s.Conversion])

# `scanf` has become calls of routines that read a byte at a time.
NoScanf = NoFormat.extend("NoScanf", remove=[s.Scanf])

# Guards have become a chain of `if`s, which may end in a trap.
Unguarded = NoScanf.extend("Unguarded", add=[s.Trap], remove=[s.Select, s.Guard])

# The choices are `if` and `case`.
TwoChoices = Unguarded.extend("TwoChoices", remove=[s.Switch, s.CaseLabel])

# Every scope is a block or a procedure.
Delimited = TwoChoices.extend("Delimited", invariants=SCOPES)

# Each name means one thing, so none hides another.
UniqueNames = Delimited.extend("UniqueNames", remove=[s.Extern], invariants=UNIQUE)

# Every connective is short-circuit.
NoStrict = UniqueNames.extend("NoStrict", remove=[s.Strict])

# There are no connectives: each has become a conditional.
Conditionals = NoStrict.extend("Conditionals", remove=[s.And, s.Or])

# A scalar that a call can reach is `Shared`, so a `Var` is private.
Sharing = Conditionals.extend(
    "Sharing",
    add=[s.Shared],
    invariants=PRIVATE,
    drop=SCOPES,
    semantics="stagewise.languages.semantics:SEMANTICS",
)

# Arrays have one dimension, and their checks are written out.
Elements = Sharing.extend(
    "Elements", add=[s.Seq, s.Element, s.Checked, s.Slice], remove=[s.Index, s.Row], invariants=ROWS
)

# The cells of an array are set one at a time.
NoInitialise = Elements.extend("NoInitialise", remove=[s.Initialise])

# The address of a global, `@x`, has become a constant.
NoAddressOf = NoInitialise.extend("NoAddressOf", remove=[s.AddressOf])

# Every access to memory names its variable or array.
NamedMemory = NoAddressOf.extend("NamedMemory", add=[s.Word], remove=[s.Deref])

# Each static local has become a global.
NoStatic = NamedMemory.extend("NoStatic", remove=[s.Static])

# Initial values have become assignments, so every cell starts at 0.
Zeroed = NoStatic.extend("Zeroed", invariants=ZEROS)

# Every array that is passed is a global.
PassedGlobals = Zeroed.extend("PassedGlobals", invariants=PASSED)

# No array is passed, so arrays of different names never overlap.
Pooled = PassedGlobals.extend("Pooled", remove=[s.Slice], invariants=WORDS, drop=PASSED)

# In C's `a, b`, the operand `a` has become a statement.
NoComma = Pooled.extend("NoComma", remove=[s.Comma], drop=WORDS | DIALECTS)

# `++` and `--` have become updates.
NoIncrement = NoComma.extend("NoIncrement", remove=[s.Increment])

# `x += e` has become `x = x + e`.
NoUpdate = NoIncrement.extend("NoUpdate", remove=[s.Update])

# Assignment is a statement, and no longer an expression.
NoStore = NoUpdate.extend("NoStore", remove=[s.Store])

# `putchar` has become a statement.
NoPutChar = NoStore.extend("NoPutChar", remove=[s.PutChar])

# `printf` has become statements, so all output is done by statements.
NoPrintf = NoPutChar.extend("NoPrintf", remove=[s.Printf])

# Every scalar is a word.
Widened = NoPrintf.extend("Widened", invariants=CELLS)

# A procedure lists its variables at its head.
NoDeclare = Widened.extend("NoDeclare", remove=[s.Declare])

# Every procedure is at the top.
Lifted = NoDeclare.extend("Lifted", remove=[s.Define, s.Forward], invariants=DECLARED)
