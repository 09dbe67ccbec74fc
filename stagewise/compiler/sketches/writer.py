"""A random sketch, as C text, from the grammar of idioms."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, count
from random import Random
from typing import NamedTuple

from stagewise.compiler.sketches.idioms import FORMS, PROCEDURES, RECURSIVE, SIGNS
from stagewise.compiler.sketches.values import constant
from stagewise.tools.checking.hints import Hints
from stagewise.tools.driver.generators import Traits

HOLE = re.compile(r"\$([A-Za-z]+)(\d?)('?)")
WORD = re.compile(r"\w+|<<|>>|[<>=!]=|&&|\|\||\+\+|--|%d|\S")
# The holes that can contain themselves, and so make a sketch deep.
NESTING = {"e", "t", "S", "B", "body", "step", "loop", "idiom", "own", "effect", "call", "use"}
# A form with NESTING holes is less likely by this factor for each of them (up to two) at each level
# below the first, which keeps sketches shallow.
DAMPING = 0.6
# Each sketch multiplies each form's weight by one of these, so that forms which are rare overall
# meet in some sketches.
HABITS = (0.05, 0.5, 1, 1, 1, 4)
# A sketch can be bred from a parent. A form that the parent used may then get odds of about this
# many to one against the other forms of its hole.
INHERITED = 6
# The chance that a parent's form gets those odds. It is 0.75 for most holes, and lower for these
# small ones, so that the child keeps the parent's outline and differs in detail.
HEREDITY = dict.fromkeys(
    ["e", "effect", "arg", "p", "q", "atom", "own", "between", "after", "ix"], 0.2
)
# The chance that a hole repeats one of its latest texts, so that statements depend on each other.
REPEATS = {"v": 0.4, "r": 0.3, "t": 0.25, "call": 0.15, "op": 0.15, "p": 0.2, "effect": 0.3}
VARIABLES = {"v": "r", "g": "r"}  # `$v`, `$g` and `$r` share one list of latest texts
HINTED = 8  # how much likelier an operator is if the pass mentions it
# A form is this much likelier if it has one of the SIGNS of a production that the pass names.
SIGNED = 2.5
OPERATORS = {name: FORMS[name].split()[1::2] for name in ("op", "rel", "un", "and")}
# Groups of words. A near miss replaces a word by another of its group, such as `<` by `<=`.
SIBLINGS = [*(OPERATORS[name] for name in ("op", "rel", "and")), "xyztg", "ab", "inm", "0123"]
# A form that matches this is not used for a 16-bit machine.
WIDE = re.compile(r"<<|>>|(?<!&)&(?!&)|(?<!\|)\|(?!\|)|[\^~]|getchar")


class Form(NamedTuple):
    weight: float
    text: str
    nesting: int


class Context(NamedTuple):
    depth: int = 0
    loops: int = 0


@cache
def forms_of(hole: str, banned: tuple[str, ...], small: bool) -> list[Form]:
    """The forms that can fill a hole, except those that call a procedure in `banned`."""
    found = []
    for line in FORMS[hole].strip().splitlines():
        weight, _, text = line.strip().partition(" ")
        calls = any(_calls(text, name) for name in banned if name != RECURSIVE.get(hole))
        if not (calls or (small and WIDE.search(text))):
            nesting = sum(name in NESTING for name, _, _ in HOLE.findall(text))
            found.append(Form(float(weight), text, nesting))
    return found


class Sketcher:
    def __init__(self, random: Random, hints: Hints, small: bool, inherited: Traits) -> None:
        self.random, self.hints, self.small, self.inherited = random, hints, small, inherited
        self.signs = [x for each in hints.productions for x in SIGNS.get(each.__name__, ())]
        self.traits: set[tuple[str, str]] = set()  # the forms that were used
        self.size = random.choice((3, 4, 4, 4, 5, 6, 9))  # of the arrays
        self.habits: dict[tuple[str, str], float] = {}
        self.earlier: list[str] = []  # expressions
        self.recent: defaultdict[str, list[str]] = defaultdict(list)
        self.repetition = random.choice((0.3, 1, 1.5))
        self.constants: list[int] = []
        self.labels = count(1)
        self.banned: tuple[str, ...] = ()

    def again(self) -> "Sketcher":
        """A sketcher for another try. It inherits fewer traits, since some never fit together."""
        fewer = {each for each in sorted(self.inherited, key=str) if self.random.random() < 0.7}
        return Sketcher(self.random, self.hints, self.small, fewer)

    def procedures(self, theme: str) -> Iterator[str]:
        """Yield the text of `main`, and then of each procedure that an earlier one calls."""
        text, self.banned = "", ()
        for name, form in PROCEDURES.items():
            self.banned += (name,)
            if name == "main" or _calls(text, name):
                self.earlier = [] if self.random.random() < 0.8 else self.earlier
                self.recent.clear()
                made = self.filled(form.replace("$start", f"${theme}"), Context())
                made = made if name == "main" else _with_own_names(made)
                made = self.twin(text) if name == "like" else made
                text += made + "\n"
                yield made

    def twin(self, text: str) -> str:
        """Write `like` as a copy of `two`: exact, with `x` and `y` swapped, or a near miss."""
        body = text.rpartition("int two(int x, int y)")[2].strip()
        swapped = re.sub(r"\b[xy]\b", lambda name: "xy"[name[0] == "x"], body)
        return f"int like(int x, int y) {self.random.choice([body, swapped, self.missed(body)])}"

    def filled(self, form: str, at: Context) -> str:
        bound: dict[str, str] = {}
        counters = {"c": "ij"[at.loops % 2], "d": "ji"[at.loops % 2]}
        if form.startswith("M[$c]"):
            counters = {"c": "i", "d": "j"}
        holes = {name for name, _, _ in HOLE.findall(form)}
        deeper = 2 if "nested" in holes else bool(holes & {"c", "for"} or form.startswith("while"))
        inside = Context(at.depth, at.loops + deeper)

        def fill(hole: re.Match[str]) -> str:
            name, number, near = hole.groups()
            if name in counters:
                return counters[name]
            if not number or name + number not in bound:
                is_head = name in ("for", "from", "limit")
                bound[name + number] = self.hole(name, at if is_head else inside)
            return self.missed(bound[name + number]) if near else bound[name + number]

        return HOLE.sub(fill, form)

    def hole(self, name: str, at: Context) -> str:
        pick = self.random.choice
        match name:
            case "k":
                self.constants.append(constant(self.random, self.hints, self.constants, self.small))
                return literal(self.constants[-1])
            case "s" | "N" | "L":
                return str({"N": self.size, "L": self.size - 1}.get(name, pick(range(self.size))))
            case "i":
                self.recent["r"].append(index := pick("ij"[: at.loops] or "nnm"))
                return index
            case "old":
                return pick(self.earlier) if self.earlier else self.hole("cell", at)
            case "to":
                return f"L{next(self.labels)}"
        recent = self.recent[VARIABLES.get(name, name)]
        fitting = [x for x in recent[-4:] if x not in ("i", "j") or (name == "r" and at.loops)]
        if fitting and self.random.random() < REPEATS.get(name, 0) * self.repetition:
            return pick(fitting)
        forms = forms_of(name, self.banned, self.small)
        weights = accumulate(self.weight(name, form, at.depth) for form in forms)
        form = self.random.choices(forms, cum_weights=[*weights])[0]
        self.traits.add((name, form.text))
        text = self.filled(form.text, at._replace(depth=at.depth + bool(form.nesting)))
        if name in ("e", "cell") and len(text) > 3:
            self.earlier.append(text)
        recent.append(text)
        return text

    def weight(self, hole: str, form: Form, depth: int) -> float:
        if (habit := self.habits.get((hole, form.text))) is None:
            share = form.weight / sum(each.weight for each in forms_of(hole, (), self.small))
            hinted = hole in OPERATORS and form.text in self.hints.words
            habit = self.random.choice(HABITS) * (HINTED if hinted else 1)
            habit *= SIGNED if any(sign in form.text for sign in self.signs) else 1
            if (hole, form.text) in self.inherited and self.random.random() < HEREDITY.get(
                hole, 0.75
            ):
                habit = INHERITED / share * (HINTED if hinted else 1)
            self.habits[hole, form.text] = habit
        return form.weight * habit * DAMPING ** (min(form.nesting, 2) * max(0, depth - 1))

    def missed(self, text: str) -> str:
        """`text` with one name, number or operator changed."""
        places = [(word, of) for word in WORD.finditer(text) for of in SIBLINGS if word[0] in [*of]]
        if not places:
            return text
        word, siblings = self.random.choice(places)
        return text[: word.start()] + self.random.choice(siblings) + text[word.end() :]


def _calls(text: str, name: str) -> bool:
    return re.search(rf"\b{name}\(", text) is not None


def _with_own_names(procedure: str) -> str:
    """Replace the input variables, which only `main` has, by parameters or else by globals."""
    head, brace, body = procedure.partition("{")
    own = re.findall(r"int (\w)[,)]", head) or ["g", "h"]
    stand_ins = {name: own[-1 - n % len(own)] for n, name in enumerate("xnzmy") if name not in own}
    return head + brace + re.sub(r"\b[xyznm]\b", lambda name: stand_ins.get(name[0], name[0]), body)


def literal(n: int) -> str:
    return "(-2147483647 - 1)" if n == -(2**31) else f"({n})" if n < 0 else str(n)
