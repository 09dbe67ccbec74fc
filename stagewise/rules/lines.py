"""One line, `NAME: LEFT => RIGHT when CONDITION fresh NAMES`, and the terms of its parts."""

import re
from collections.abc import Collection, Iterator, Mapping

from stagewise.framework import Language, SourceError, Span
from stagewise.rules.fitting import refuse
from stagewise.rules.scanner import DEEPEST, TOO_DEEP, Scanner
from stagewise.rules.semantics import Semantics
from stagewise.rules.terms import Name, Term, Value, parts_of

LONGEST = 10_000  # characters in one line

_NAME = re.compile(r"\s*(\w[\w-]*):\s+(?!=>)")
_FRESH = re.compile(r"(?<!\s)\s++fresh\s++(\w++(?:\s*+,\s*+\w++)*+)$")
_MARK = re.compile(r'"(?:[^"\\]|\\.)*+"?|=>|(?<!\S)when(?![^\s(!])|[#()\[\]{}]')


class Line:
    """The parts of one rule's line. `text` is the line without its comment.

    A fault is raised as a `SourceError` on line 1, and the ruleset supplies the true line.
    """

    def __init__(
        self, text: str, source: Language, target: Language, semantics: Semantics,
        productions: Mapping[str, type], functions: Collection[str],
    ) -> None:  # fmt: skip
        if len(text) > LONGEST:
            message = f"this line is too long: the limit is {LONGEST:,} characters"
            raise SourceError(message, Span(1, LONGEST + 1))
        self.source, self.target, self.semantics = source, target, semantics
        self.productions, self.functions = productions, functions
        self.marks = dict(self.find_marks(text))
        self.text = text[: self.marks.get("#")].rstrip()
        named, asked = _NAME.match(self.text), _FRESH.search(self.text, self.marks.get("=>", 0) + 2)
        self.name = named[1] if named else ""
        self.start = named.end() if named else 0
        self.fresh = tuple(re.findall(r"\w+", asked[1])) if asked else ()
        self.end = asked.start() if asked else len(self.text)

    def find_marks(self, text: str) -> Iterator[tuple[str, int]]:
        """Where the first `=>`, each `when` and the comment start, outside brackets and strings."""
        depth, has_arrow = 0, False
        for match in _MARK.finditer(text):
            mark, at = match[0], match.start()
            depth += (mark in "([{") - (mark in ")]}")
            if mark == "#" and self.starts_a_comment(text, at):
                yield mark, at
                return
            if (mark == "=>" and not has_arrow) or (mark == "when" and has_arrow and depth <= 0):
                has_arrow, depth = True, 0
                yield mark, at

    def starts_a_comment(self, text: str, at: int) -> bool:
        """Whether a `#` starts a comment, and not a keyword of the notation such as `#t`."""
        if not text[at + 1 : at + 2].strip():
            return True
        notations = (stage.notation for stage in (self.source, self.target) if _has_forms(stage))
        return not any(each._lexer.tokens(text, at) for each in notations)

    def left(self) -> Term:
        return _shallow(self.side(self.source, *self.left_bounds(), None, ()))

    def right(self, family: type, bound: Collection[str]) -> Term:
        return _shallow(self.side(self.target, *self.right_bounds(), family, bound))

    def conditions(self) -> list[Term]:
        """The formula after `when` in a list, which is empty if the rule has no `when`."""
        if "when" not in self.marks:
            return []
        return [self.formula(self.marks["when"] + len("when"), self.end)]

    def formulas(self) -> list[Term]:
        """The left side, the right side and the condition of a typed rule, all read as infix."""
        sides = [self.formula(*self.left_bounds()), self.formula(*self.right_bounds())]
        return sides + (self.conditions() or [Value(True)])

    def left_bounds(self) -> tuple[int, int]:
        if "=>" not in self.marks:
            refuse("expected a rule, as in LEFT => RIGHT")
        return self.start, self.marks["=>"]

    def right_bounds(self) -> tuple[int, int]:
        return self.marks["=>"] + len("=>"), self.marks.get("when", self.end)

    def formula(self, start: int, end: int) -> Term:
        scanner = self.scanner(start, end)
        return _shallow(scanner.whole(scanner.formula))

    def scanner(self, start: int, end: int) -> Scanner:
        return Scanner(self.text[:end], start, self.productions, self.functions)

    def side(
        self, stage: Language, start: int, end: int, family: type | None, bound: Collection[str]
    ) -> Term:
        """Read one side of the rule.

        The stage's notation is slow to load, so it is tried last. Format 1, a single bound name and
        plain arithmetic are all read without it.
        """
        scanner, plain, errors = self.scanner(start, end), None, list[SourceError]()
        is_format_1 = scanner.is_at_node() or scanner.typo()
        is_infix = self.semantics._infix and not (is_format_1 or scanner.token == "[")
        try:
            plain = scanner.whole(scanner.formula if is_infix else scanner.pattern)
        except SourceError as error:
            errors.append(error)
        is_sure = plain.text in bound if isinstance(plain, Name) else is_format_1 or is_infix
        if not (plain and is_sure) and _has_forms(stage):
            from stagewise.rules.notated import notated

            try:
                return notated(stage, self.scanner(start, end), family)
            except SourceError as error:
                errors += [] if is_format_1 else [error]
        if not plain:
            raise max(errors, key=lambda error: error.column)
        return plain


def when_hint(line: str, column: int) -> str:
    """The end of a message about a fault at an `if` that follows a right side, or nothing."""
    before, rest = line[: column - 1], line[column - 1 :]
    follows = before.partition("=>")[2].strip() and before[-1].isspace()
    is_slip = follows and re.match(r"if\b", rest) and not re.search(r"\sthen\s", rest)
    return "; a rule's condition starts with `when`" if is_slip else ""


def _has_forms(stage: Language) -> bool:
    """Whether the stage has a `Notation`. Bril has only a reader, which knows no patterns."""
    return hasattr(stage.notation, "_forms")


def _shallow(term: Term) -> Term:
    level = [term]
    for _ in range(2 * DEEPEST):
        if not (level := [part for each in level for part in parts_of(each)]):
            return term
    refuse(TOO_DEEP)
