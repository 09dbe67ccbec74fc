"""Sketches: short C programs of the idioms that optimisers look for, whose operands are inputs."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from random import Random

from stagewise import Node, SourceError, rule
from stagewise.compiler.sketches import values
from stagewise.compiler.sketches.completion import completed, reads_of
from stagewise.compiler.sketches.idioms import PROCEDURES
from stagewise.compiler.sketches.rewritings import rewritings
from stagewise.compiler.sketches.writer import OPERATORS, Sketcher
from stagewise.compiler.sources import read
from stagewise.languages import syntax as s
from stagewise.languages.syntax import Program, Variable, cells
from stagewise.tools.checking.hints import Hints
from stagewise.tools.driver.generators import Generator, Traits

# A pass whose code has one of these words probably works on that theme.
THEMES = {
    "expressions": "",
    "statements": "If Branch Label solve control_flow flow",
    "loops": "While Labelled Redo For Loops latches",
    "calls": "params procedures args call_graph TailCall",
}
STEPS = 1500
BYTES = 0.1  # the share of the sketches in which `b` has cells of one byte, as Toy allows
LONGEST = 600  # characters


class Sketches(Generator):
    """The sketches of one theme. If `small`, their values mostly stay within 16 bits."""

    fixed = s.Program, s.Procedure, s.Variable

    def __init__(self, theme: str, small: bool) -> None:
        super().__init__("c", lambda random: self.fresh(random, Hints())[0], STEPS, None)
        self._theme, self._small = theme, small

    def share(self, hints: Hints) -> float:
        """The theme that the passes' code suggests gets most of the time."""
        only_expressions = all(issubclass(each, s.Expr) for each in hints.productions)
        if self._theme == "expressions":
            return 40 if only_expressions else 2 + min(8, len({*hints.words} & {*OPERATORS["op"]}))
        return 16 if any(word in hints.words for word in THEMES[self._theme].split()) else 6

    def fresh(self, random: Random, hints: Hints, inherited: Traits = ()) -> tuple[Node, Traits]:
        tree, traits = _sketch(self._theme, Sketcher(random, hints, self._small, inherited))
        return _counted(tree) if s.ForTo in hints.productions else tree, traits

    def spare(self, random: Random, hints: Hints) -> Node:
        """A `main` for mutations to cut parts from, without the procedures that it calls."""
        is_plain = random.random() < (0.75 if self._theme == "expressions" else 0.3)
        sketcher = Sketcher(random, hints, self._small, ())
        return _sketch(self._theme if is_plain else "hazards", sketcher)[0].procedures[-1]

    def completed(self, tree: Node, random: Random) -> Node:
        assert isinstance(tree, Program)
        return completed(tree, _spares(), random)

    def inputs(self, tree: Node, random: Random, numbers: Sequence[int]) -> Iterator[str]:
        reads = reads_of(tree)
        while True:
            yield values.inputs(random, reads, numbers, self._small)

    def rewritings(self, tree: Node, stdin: str) -> Iterator[tuple[Node, str]]:
        """Offer the sketch in forms that C can express, first with its byte arrays as words."""
        assert isinstance(tree, Program)
        words = tuple([each.replace(cell="word") for each in tree.globals])
        for variant in dict.fromkeys([tree.replace(globals=words), tree]):
            yield from rewritings(variant, stdin)
        yield tree, stdin


def _sketch(theme: str, sketcher: Sketcher) -> tuple[s.Program, Traits]:
    while True:
        text = "\n".join([*sketcher.procedures(theme)][::-1])
        if len(text) <= LONGEST:
            with suppress(SourceError):  # a label or a case may stand twice
                return _read(text, sketcher.size, sketcher.random), sketcher.traits
        sketcher = sketcher.again()


def _read(text: str, size: int, random: Random) -> Program:
    """Read a sketch with every variable declared global. `completed` makes some local later."""
    shapes = dict.fromkeys("abl", (size,)) | {"M": (3, 3)}
    names = sorted(set(re.findall(r"\b[xyztnmijghablM]\b", text)))
    declared = "".join(f"int {x}{''.join(f'[{n}]' for n in shapes.get(x, ()))};" for x in names)
    declared += "int down(int n, int x);" * ("up(" in text)
    program = read(f"#include <stdio.h>\n{declared}\n{text}", "c")

    def filled(variable: Variable) -> Variable:
        if variable.name not in "abg" or random.random() < 0.15:
            return variable
        initial = tuple(enumerate(random.sample(range(1, 12), cells(variable))))
        is_bytes = variable.name == "b" and random.random() < BYTES
        return variable.replace(initial=initial, cell="byte" if is_bytes else variable.cell)

    kept = [filled(each) for each in program.globals if each.name in "ghablM"]
    return _plainer(program.replace(globals=tuple(kept)))


@rule
def _plainer(stmt: s.Eval) -> s.Stmt:
    """printf("%d", e)  =>  print e, which fewer passes have to lower."""
    match stmt.value:
        case s.Printf(("%d",), (value,)):
            return s.PrintNumber(value)
    return stmt


@rule
def _counted(loop: s.For) -> s.Stmt:
    """Turn a counting `for` into CSC488's loop, which reads its bounds once and which C lacks."""
    match loop := _counted.children(loop):
        case s.For((s.Assign(s.Var() as i, first),), s.Binary("<" | "<=", j, last)):
            if i == j and not loop.contains((s.Break, s.Continue, s.Label)):
                return s.ForTo(i, first, last, loop.body)
    return loop


@cache
def _spares() -> Program:
    """A program with every global and procedure, for a spliced sketch that lacks one it names."""
    bodies = {"$start": "", "$action": "g = g + x;", "$function": "l[0] = g; g++; return l[0];"}
    bodies["$recursion"] = "if (n <= 0) return x; g++; return down(n - 1, x + 1);"
    bodies["$rebound"], bodies["$rotation"] = "return down(n - 1, x);", "return x - y;"
    text = "\n".join([*PROCEDURES.values()][::-1])
    for hole, body in bodies.items():
        text = text.replace(hole, body)
    return _read(f"{text} /* a b h M */", 4, Random(0))
