"""What many examples show about the passes under test."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stagewise.framework import Node, Pipeline
from stagewise.tools.checking.trial import Raised
from stagewise.tools.checking.verdict import Verdict
from stagewise.tools.driver.checks import Checker
from stagewise.tracebacks import users_frames


class Mark(NamedTuple):
    """A verdict on many examples. If it is `wrong`, `example` is the shrunk program's text."""

    verdict: Verdict
    example: str = ""

    def __str__(self) -> str:
        return f"{self.verdict}\n\n{self.example}".rstrip()


def mark_of(checker: Checker, tree: Node) -> Mark:
    smallest, verdict = checker.shrink(tree)
    if verdict.status != "wrong":
        return Mark(verdict)
    return Mark(verdict, checker.text_of(smallest, checker.language_for(smallest)))


def judge(
    marks: Iterable[tuple[Node, Mark]],
    tested: Sequence[str],
    reference: Pipeline | None,
    few: int = 0,
    warn: Callable[[str], object] = lambda reason: None,
) -> Mark:
    """Give the first wrong mark, or else a summary of them all.

    A tested pass is also wrong if it rejects a program that `reference` compiles. One that was
    compared on fewer than `few` programs is said to have hardly fired. If the verdict is `ok` but
    shows little about some pass, `warn` is called with its reason.
    """
    verdicts = []
    for tree, (verdict, example) in marks:
        accused = [name for name in verdict.suspects if name in tested]
        if verdict.status == "wrong":
            return Mark(replace(verdict, blamed=next(iter(accused), verdict.blamed)), example)
        if accused and reference and _accepts(reference, tree):
            text = reference[0].source.unparse(tree)
            return Mark(replace(verdict, status="wrong", blamed=accused[0]), text)
        verdicts.append(verdict)
    verdict = _overall(verdicts, tested)
    if verdict.ok and (doubts := [*_doubts(verdict, verdicts, tested, few)]):
        verdict = replace(verdict, reason="; ".join([verdict.reason, *doubts]))
        warn(verdict.reason)
    return Mark(verdict)


def _accepts(passes: Pipeline, tree: Node) -> bool:
    try:
        passes(tree)
    except Exception:
        return False
    return True


def _overall(verdicts: Sequence[Verdict], tested: Sequence[str]) -> Verdict:
    """What examples, of which none was wrong, show about the passes under test."""
    decided = [each for each in verdicts if each.ok]
    changed = tuple(name for name in tested if any(name in each.changed for each in verdicts))
    cleared = tuple(name for name in tested if any(name in each.cleared for each in decided))
    if changed and not cleared:
        first = next(each for each in verdicts if changed[0] in each.changed)
        reason = (
            f"no example that {changed[0]} changed could be compared. The first: {first.reason}"
        )
        return Verdict("undecided", reason=reason, changed=changed)
    if not decided:
        return verdicts[-1]
    if all(isinstance(each.expected, Raised) for each in decided):
        failure = decided[-1].expected
        reason = f"the interpreter gave no example a result; on the last it {failure}"
        return Verdict("undecided", reason=f"{reason}\n{users_frames(failure.error)}".rstrip())
    reason = f"{len(decided)} of {len(verdicts)} examples were decided, and agree"
    return Verdict("ok", reason=reason, changed=changed, cleared=cleared)


def _doubts(
    overall: Verdict, verdicts: Sequence[Verdict], tested: Sequence[str], few: int
) -> Iterator[str]:
    """A clause for each pass under test about which the examples show little or nothing."""
    for name in tested:
        if name not in overall.cleared:
            how = "could not be checked" if name in overall.changed else "changed none of them"
            yield f"{name} {how}"
        elif (times := sum(name in each.cleared for each in verdicts if each.ok)) < few:
            yield f"{name} hardly fired: it was compared on {times}"
