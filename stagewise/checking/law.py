"""The law: after every pass, the program means what it did at first."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import Any

from stagewise import Language, Node, Pass, Pipeline, SchemaError, SourceError, Step
from stagewise.checking.expansions import expanded, expanders
from stagewise.checking.patience import Stalled, patience
from stagewise.checking.reductions import neighbours
from stagewise.checking.stack import with_room
from stagewise.checking.trial import Raised, Trial, attempt
from stagewise.checking.verdict import Verdict, brief
from stagewise.tracebacks import users_frames

STEPS = 2_000_000
PROBES = 100

# A pass is blamed if the program then takes more than SLACK steps plus a multiple of what it took.
# One step can become as many as the tree has nodes, so that is the multiple, within these bounds.
SLACK, LEAST_FACTOR, MOST_FACTOR = 20_000, 100, 1000


def as_pipeline(passes: Pipeline | Pass) -> Pipeline:
    return passes if isinstance(passes, Pipeline) else Pipeline(passes)


@dataclass(frozen=True)
class Law:
    """How to judge. Interpreters are called with a tree and then `inputs`.

    A pass that takes more than `patience` seconds is blamed. A subclass that knows more about the
    results may override `excuse`, `flaw` and `describe`.
    """

    inputs: tuple[Any, ...] = ()
    same: Callable[[Any, Any], bool] = operator.eq
    steps: int = STEPS
    patience: float | None = None

    def check(self, tree: Node, passes: Pipeline, only: Sequence[str] | None = None) -> Verdict:
        """With `only`, the program is run just around those passes, which is quicker."""
        if not len(passes):
            return Verdict("undecided", reason="there is no pass to check")
        check = _Check(self, passes, only)
        verdict = with_room(lambda: check.judge(tree))
        unchecked = tuple(dict.fromkeys(check.unchecked))
        cost = check.first.steps if check.first else 0
        return replace(verdict, unchecked=unchecked, changed=tuple(check.changed), cost=cost)

    def agree(self, expected: Any, actual: Any) -> bool:
        if isinstance(expected, Raised) or isinstance(actual, Raised):
            return bool(expected == actual)
        return bool(self.same(expected, actual))

    def excuse(self, expected: Any, actual: Any) -> str | None:
        """Why this difference, or this exception of a pass, is no fault of a pass."""
        return None

    def flaw(self, result: Any) -> str | None:
        """Why it proves nothing that every run gave this result."""
        return "the interpreter returns None, so nothing was compared" if result is None else None

    def describe(self, result: Any) -> str:
        return f"the result {brief(result)}"


class _Check:
    def __init__(self, law: Law, passes: Pipeline, only: Sequence[str] | None) -> None:
        self.law, self.passes, self.only = law, passes, only
        names = [each.name for each in passes]
        self.due = set(only or names)
        self.due |= {name for name, following in pairwise(names) if following in self.due}
        self.unchecked: list[str] = []
        self.changed: list[str] = []
        self.suspects: list[Step] = []  # the changes since the last run that agreed
        self.first: Trial | None = None
        self.last = Trial(None, 0)
        self.cleared: list[str] = []  # the changes between two runs that agreed
        self.start: tuple[Language, Node] | None = None  # of the first run

    def judge(self, tree: Node) -> Verdict:
        source = self.passes[0].source
        source.validate(tree)
        plain = expanded(tree, self.passes, 0, self.law.patience)
        if source.interpreter is None or plain is None:
            self.unchecked.append(source.name)
        elif (verdict := self.begin(source, source.interpreter, plain)) is not None:
            return verdict
        steps: Iterator[Step] = self.passes.steps(tree, audit=True)
        for each in self.passes:
            try:
                with patience(self.law.patience):
                    step = next(steps)
            except (Exception, SystemExit, Stalled) as error:
                return self.failed(each, error)
            if (verdict := self.examine(step)) is not None:
                return verdict
        return self.conclusion()

    def conclusion(self) -> Verdict:
        """No run differed. That is `ok` only as far as there was something to compare."""
        first = self.first
        if first and (first.slipped or (first.error and not self.ever_returns())):
            reason = f"nothing was compared, since the interpreter {first.result}"
            return Verdict("undecided", reason=_traced(reason, first.error), expected=first.result)
        if first is None or (self.changed and not self.cleared):
            return Verdict("undecided", reason="fewer than two stages could be run")
        if flaw := self.law.flaw(first.result):
            return Verdict("undecided", reason=flaw, expected=first.result)
        reason = f"{len(self.changed)} of {len(self.passes)} passes changed the program"
        if unseen := [name for name in self.changed if name not in self.cleared]:
            reason += f"; {', '.join(unseen)} could not be checked, and the rest kept its meaning"
        else:
            reason += ", and none its meaning"
        if first.error is None:
            reason += f": {self.law.describe(first.result)}"
        else:
            reason += f", but at every stage it {first.result}"
        return Verdict("ok", reason=reason, expected=first.result, cleared=tuple(self.cleared))

    def ever_returns(self) -> bool:
        """An exception is the program's result only if some program near it has another."""
        assert self.start is not None
        stage, tree = self.start
        assert stage.interpreter is not None
        near = (each for each in neighbours(tree, stage) if each in stage)
        return any(not self.run(stage.interpreter, each).error for each in islice(near, PROBES))

    def begin(self, stage: Language, interpreter: Callable[..., Any], tree: Node) -> Verdict | None:
        """The first stage that can be run defines the meaning."""
        self.first = self.last = first = attempt(interpreter, tree, self.law.inputs, self.law.steps)
        self.start = stage, tree
        self.suspects.clear()
        if first.endless or isinstance(first.error, SourceError):
            return Verdict("undecided", reason=str(first.error))
        excuse = self.law.excuse(first.result, first.result)
        return Verdict("undecided", reason=excuse, expected=first.result) if excuse else None

    def examine(self, step: Step) -> Verdict | None:
        by, interpreter = step.by, step.by.target.interpreter
        if step.after is not step.before and (self.only or step.after != step.before):
            self.changed.append(by.name)
            self.suspects.append(step)
        if interpreter is None:
            self.unchecked.append(by.target.name)
            return None
        if self.first is None:
            return self.begin(by.target, interpreter, step.after)
        if self.first.slipped or not self.suspects or by.name not in self.due:
            return None
        trial = self.run(interpreter, step.after)
        if not self.law.agree(self.first.result, trial.result):
            done = len(self.passes.until(by.name))
            if (plain := expanded(step.after, self.passes, done, self.law.patience)) is None:
                self.unchecked.append(by.target.name)
                return None
            trial = trial if plain is step.after else self.run(interpreter, plain)
            if not self.law.agree(self.first.result, trial.result):
                return self.differs(self.first.result, trial, done)
        self.last = trial
        self.cleared += [each.by.name for each in self.suspects]
        self.suspects.clear()
        return None

    def run(self, interpreter: Callable[..., Any], tree: Node) -> Trial:
        inputs, took = self.law.inputs, self.last.steps
        trial = attempt(interpreter, tree, inputs, SLACK + took * LEAST_FACTOR)
        if trial.endless and (size := len([*islice(tree.walk(), MOST_FACTOR)])) > LEAST_FACTOR:
            return attempt(interpreter, tree, inputs, SLACK + took * size)
        return trial

    def differs(self, expected: Any, trial: Trial, done: int) -> Verdict:
        if excuse := self.law.excuse(expected, trial.error or trial.result):
            return Verdict("undecided", reason=excuse, expected=expected, actual=trial.result)
        blamed, suspects, trial = self.suspected(expected, trial, done)
        fault = "changed the meaning"
        if trial.endless:
            fault = f"made the program run far longer (steps before: {self.last.steps:,})"
        reason = f"{blamed.by.name} {fault}"
        if len(suspects) > 1:
            reason += f", or else {' or '.join(suspects[1:])} did"
        reason = _traced(reason, trial.error or self.last.error)
        return Verdict(
            "wrong", blamed.by.name, reason, expected, trial.result, suspects, step=blamed
        )

    def suspected(
        self, expected: Any, trial: Trial, done: int
    ) -> tuple[Step, tuple[str, ...], Trial]:
        """The step to show, the passes that may be at fault, and the run that differs.

        A carried production is run as its expansion, so the fault may be its expander's.
        """
        first, last = self.suspects[0], self.suspects[-1]
        earlier = expanders(first.before, self.passes, done)
        interpreter = first.by.source.interpreter
        plain = expanded(first.before, self.passes, done, self.law.patience)
        if earlier and interpreter and plain is not None:
            alone = self.run(interpreter, plain)
            if not self.law.agree(expected, alone.result):  # though it agreed before expansion
                step = Step(earlier[0], first.before, plain, 0.0, 1)
                return step, tuple(each.name for each in earlier), alone
        untried = [by for by in expanders(last.after, self.passes, done) if by not in earlier]
        return first, tuple(by.name for by in [*(s.by for s in self.suspects), *untried]), trial

    def failed(self, by: Pass, error: BaseException) -> Verdict:
        expected = self.first.result if self.first else None
        if isinstance(error, SourceError):
            return Verdict("undecided", reason=f"{by.name} rejects the program: {error}")
        if excuse := self.law.excuse(expected, error):
            return Verdict("undecided", reason=excuse, expected=expected)
        if isinstance(error, SchemaError):
            reason = f"{by.name} broke its schema: {error}"
        elif isinstance(error, Stalled):
            reason = f"{by.name} {error}"
        elif isinstance(error, SystemExit):
            reason = f"{by.name} tried to end the process, with {error!r}"
        else:
            reason = f"{by.name} raised {type(error).__name__}: {error}"
        reason = _traced(reason, error)
        actual = Raised(error.with_traceback(None))
        return Verdict("wrong", by.name, reason, expected, actual, (by.name,))


def _traced(reason: str, error: BaseException | None) -> str:
    return f"{reason}\n{users_frames(error) if error else ''}".rstrip()
