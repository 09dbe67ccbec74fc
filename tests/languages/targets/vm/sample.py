"""A program with every instruction, whose names and text would break careless output."""

from stagewise import Span
from stagewise.languages import syntax as s
from tests.passes.building import plus, procedure
from tests.passes.vm.flat import GLOBALS, NOISY, A, B, program

NASTY = 'x"\n); import os #\\é'
NAMES = (NASTY, "r0", "sp", "printnumb", "main", "noisy", "long", "")

SAMPLE = program(
    *[s.Assign(s.Shared(name), s.Const(n)) for n, name in enumerate(NAMES)],
    *[s.PrintNumber(s.Shared(name)) for name in NAMES],
    s.PrintText(b'";\\\r\n\xff'),
    s.Label(NASTY),
    s.Eval(s.Call(NASTY, (s.Unary("-", s.ReadNumber()),))),
    s.Clear("bytes", s.Const(2), 2),
    s.PrintNumber(s.Word("bytes", s.Checked(A, 0, 4))),
    s.PrintByte(plus(s.Not(s.Element("words", A)), 64)),
    s.Assign(A, plus(A, 1)),
    s.Branch("<", A, s.Const(2), NASTY),
    s.JumpTable(s.ReadByte(), ((33, "trap"),), "end"),
    s.Label("end"),
    s.Goto("last"),
    s.Label("trap"),
    s.Trap("no arm to take", span=Span(12, 1)),
    s.Label("last"),
    s.Return(B),
    procedures=[NOISY, procedure(NASTY, 1, s.TailCall("noisy", (A, s.Const(2))))],
    variables=(*GLOBALS, *map(s.Variable, NAMES)),
)
INPUT = "5 6!"
EXPECTED = ('01234567";\\\r\n\udcff-5512A-62@', "no arm to take", 12)


def told(outcome):
    return outcome.stdout, outcome.trap, outcome.line
