"""One check of one tree: run it after each pass, and decide who is to blame for a difference."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from stagewise.framework import Language, Node, Pass, Pipeline, SchemaError, SourceError, Step
from stagewise.framework.passes.passes import base_name
from stagewise.framework.stages.language import Interpreter
from stagewise.tools.checking.expansions import expanded, expanders
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.patience import Patience, Stalled
from stagewise.tools.checking.reductions import neighbours
from stagewise.tools.checking.stack import with_room
from stagewise.tools.checking.trial import Raised, Trial, attempt
from stagewise.tools.checking.verdict import Verdict, brief
from stagewise.tools.errors import FilterError
from stagewise.tools.interpreting import PATIENCE
from stagewise.tracebacks import users_frames

PROBES = 100  # how many programs are tried, to see whether an interpreter ever gives a result

# A pass is blamed if a program of n steps then takes more than SLACK + factor * n. The factor is
# the size of the tree, within these bounds, since one step may become one for each node.
SLACK, LEAST_FACTOR, MOST_FACTOR = 20_000, 100, 1000


class Run(NamedTuple):
    stage: Language
    tree: Node
    trial: Trial


def inquire(law: Law, tree: Node, passes: Pipeline, only: Sequence[str] | None = None) -> Verdict:
    """Check every pass. With `only`, run the program just before and after the passes named."""
    if not len(passes):
        return Verdict("undecided", reason="there is no pass to check")
    inquiry = _Inquiry(law, passes, only)
    verdict = with_room(lambda: inquiry.judge(tree))
    unchecked = tuple(dict.fromkeys(inquiry.unchecked))
    cost = inquiry.first.trial.steps if inquiry.first else 0
    return replace(verdict, unchecked=unchecked, changed=tuple(inquiry.changed), cost=cost)


class _Inquiry:
    def __init__(self, law: Law, passes: Pipeline, only: Sequence[str] | None) -> None:
        self.law, self.passes, self.only = law, passes, only
        names = [each.name for each in passes]
        self.due = set(only or names)
        self.due |= {name for name, following in pairwise(names) if following in self.due}
        self.unchecked: list[str] = []
        self.changed: list[str] = []
        self.suspects: list[Step] = []  # the changes since the last run that agreed
        self.cleared: list[str] = []  # the changes between two runs that agreed
        self.first: Run | None = None
        self.last = Trial(None, 0)
        self.interpreter: Interpreter | None = None  # the one that gave `last`

    def judge(self, tree: Node) -> Verdict:
        source = self.passes[0].source
        source.validate(tree)
        plain = self.expanded(tree, source, 0)
        if source.interpreter is None or plain is None:
            self.unchecked.append(source.name)
        elif (verdict := self.begin(source, plain)) is not None:
            return verdict
        # An audit rechecks the invariants after trusted passes too. Shrinking, which gives `only`,
        # skips that cost unless it suspects a trusted pass.
        audit = not self.only or _is_trusted(self.passes[self.only[0]])
        steps: Iterator[Step] = self.passes.steps(tree, audit=audit)
        limit = Patience(self.law.patience)
        with limit.ticking():
            for each in self.passes:
                try:
                    with limit:
                        step = next(steps)
                except KeyboardInterrupt:
                    raise
                except BaseException as error:
                    return self.failed(each, error)
                if (verdict := self.examine(step)) is not None:
                    return verdict
        return self.conclusion()

    def begin(self, stage: Language, tree: Node) -> Verdict | None:
        """Run the first stage that has an interpreter. Later stages must match its result."""
        self.last = first = self.attempt(stage, tree, self.law.steps)
        self.first, self.interpreter = Run(stage, tree, first), stage.interpreter
        self.suspects.clear()
        if first.endless or isinstance(first.error, SourceError):
            return Verdict("undecided", reason=str(first.error))
        if isinstance(first.error, Stalled):
            return _interpreter_at_fault(self.first)
        excuse = self.law.excuse(first.result, first.result)
        return Verdict("undecided", reason=excuse, expected=first.result) if excuse else None

    def examine(self, step: Step) -> Verdict | None:
        by, stage = step.by, step.by.target
        if step.after is not step.before and (self.only or step.after != step.before):
            self.changed.append(by.name)
            self.suspects.append(step)
        elif stage.interpreter not in (None, by.source.interpreter, self.interpreter):
            self.suspects.append(step)  # the same tree may mean something else to this interpreter
        if stage.interpreter is None:
            self.unchecked.append(stage.name)
            return None
        if self.first is None:
            return self.begin(stage, step.after)
        if self.first.trial.slipped or not self.suspects or by.name not in self.due:
            return None
        run = self.run(stage, step.after)
        if not self.agrees(run):
            done = len(self.passes.until(by.name))
            if (plain := self.expanded(step.after, by._owed or stage, done)) is None:
                self.unchecked.append(stage.name)
                return None
            run = run if plain is step.after else self.run(stage, plain)
            if not self.agrees(run):
                doubt = self.doubt(self.first, run)
                return self.differs(self.first, run, done) if doubt is None else doubt
        self.last, self.interpreter = run.trial, stage.interpreter
        self.cleared += [each.by.name for each in self.suspects if each.by.name in self.changed]
        self.suspects.clear()
        return None

    def conclusion(self) -> Verdict:
        """Give the verdict when no run differed. It is not `ok` if no change could be compared."""
        run = self.first
        if run and run.trial.error and (run.trial.slipped or not self.ever_returns(run)):
            return _interpreter_at_fault(run)
        if run is None or (self.changed and not self.cleared):
            return Verdict("undecided", reason="fewer than two stages could be run")
        first = run.trial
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

    def attempt(self, stage: Language, tree: Node, steps: int) -> Trial:
        """Run a tree. A trusted interpreter counts all its steps, so it gets no limit on time."""
        assert stage.interpreter is not None
        seconds = self.law.patience and max(self.law.patience, PATIENCE)
        seconds = None if self.law.trusts(stage.entry) else seconds
        return attempt(stage.interpreter, tree, self.law.inputs, steps, seconds, self.law.listens)

    def run(self, stage: Language, tree: Node) -> Run:
        took = self.last.steps
        slack = SLACK + self.law.allowance(stage, self.last.result)
        trial = self.attempt(stage, tree, (slack + took * LEAST_FACTOR) // (self.law.haste or 1))
        is_worth_more = trial.endless and not self.law.haste
        if is_worth_more and (size := len([*islice(tree.walk(), MOST_FACTOR)])) > LEAST_FACTOR:
            trial = self.attempt(stage, tree, slack + took * size)
        return Run(stage, tree, trial)

    def expanded(self, tree: Node, stage: Language, done: int) -> Node | None:
        return expanded(self.law, tree, stage, self.passes, done)

    def agrees(self, run: Run) -> bool:
        assert self.first is not None
        return self.law.agree(self.first.trial.result, run.trial.result)

    def ever_returns(self, run: Run) -> bool:
        """Whether the interpreter gives a result for some smaller variant of the run's tree.

        If it never does, the interpreter is probably broken, and no pass is to blame.
        """
        near = islice((t for t in neighbours(run.tree, run.stage) if t in run.stage), PROBES)
        trials = (self.run(run.stage, tree).trial for tree in near)
        return any(each.error is None and each.result is not None for each in trials)

    def doubt(self, first: Run, run: Run) -> Verdict | None:
        """Give an undecided verdict if the difference may be no pass's fault, or else `None`."""
        expected, trial = first.trial.result, run.trial
        if excuse := self.law.excuse(expected, trial.error or trial.result):
            return Verdict("undecided", reason=excuse, expected=expected, actual=trial.result)
        if self.law.trusts(run.stage.entry):
            foreign = tuple(c for c in run.stage.productions if not self.law.trusts(c))
            unknown = (
                isinstance(trial.error, SchemaError) and foreign and run.tree.contains(foreign)
            )
            return _interpreter_at_fault(run) if unknown else None
        if isinstance(trial.error, Stalled):
            return _interpreter_at_fault(run)
        if run.stage.interpreter is not first.stage.interpreter:
            failed = trial.slipped or trial.result is None
            if isinstance(trial.error, NotImplementedError) or (
                failed and not self.ever_returns(run)
            ):
                return _interpreter_at_fault(run)
        again = self.attempt(first.stage, first.tree, self.law.steps).result
        if not self.law.agree(expected, again):
            reason = f"two runs of one program differ: {brief(expected)} and {brief(again)}"
            return Verdict("undecided", reason=f"{reason}; say with `same=` what is equal")
        return None

    def differs(self, first: Run, run: Run, done: int) -> Verdict:
        """Blame a pass. An expander that was applied early, to run the tree, is a suspect too."""
        step, trial = self.suspects[0], run.trial
        suspects = [each.by for each in self.suspects]
        earlier, source = expanders(self.law, step.before, self.passes, done), step.by.source
        plain = self.expanded(step.before, source, done)
        alone = self.run(source, plain) if earlier and plain and source.interpreter else None
        if alone and not self.agrees(alone):  # the tree was already wrong once expanded
            suspects, trial = earlier, alone.trial
            step = Step(earlier[0], step.before, alone.tree, 0.0, 1)
        elif expanding := expanders(self.law, self.suspects[-1].after, self.passes, done):
            suspects += expanding
        elif done == len(self.passes):  # a machine may expose a fault that no interpreter saw
            entry = step.by.source.entry
            suspects += [by for by in self.enablers(step.by) if by.target.entry is entry]
        blamed, *others = names = _ranked(suspects)
        reason = f"{blamed} changed the meaning"
        if trial.endless:
            reason = f"{blamed} made the program run far longer (steps before: {self.last.steps:,})"
        if others:
            reason += f", or else {' or '.join(others)} did"
        if trial.slipped and not self.law.trusts(run.stage.entry):
            reason += f", or else the interpreter of {run.stage.name} is at fault"
        reason = _traced(reason, trial.error or self.last.error)
        return Verdict("wrong", blamed, reason, first.trial.result, trial.result, names, step=step)

    def enablers(self, by: Pass) -> list[Pass]:
        """List the earlier plugins that may have made a trusted pass fail, the latest first."""
        changed = (self.passes[name] for name in reversed(self.changed) if _is_trusted(by))
        return [each for each in changed if not _is_trusted(each) and each._package != by._package]

    def failed(self, by: Pass, error: BaseException) -> Verdict:
        expected = self.first.trial.result if self.first else None
        if isinstance(error, SourceError):
            reason = f"{by.name} rejects the program: {error}"
            return Verdict("undecided", reason=reason, suspects=(by.name,))
        if excuse := self.law.excuse(expected, error):
            return Verdict("undecided", reason=excuse, expected=expected)
        if isinstance(error, SchemaError):
            reason = f"{by.name} broke its schema: {error}"
        elif isinstance(error, FilterError):
            reason = by.name + str(error).removeprefix(base_name(by))
        elif isinstance(error, Stalled):
            reason = f"{by.name} {error}"
        elif isinstance(error, SystemExit):
            reason = f"{by.name} tried to end the process, with {error!r}"
        else:
            reason = f"{by.name} raised {type(error).__name__}: {error}"
        *others, _ = names = tuple(each.name for each in (*self.enablers(by), by))
        if others:
            reason = f"{' or '.join(others)} gave a tree on which a later pass fails: {reason}"
        reason = _traced(reason, error)
        actual = Raised(error.with_traceback(None))
        return Verdict("wrong", names[0], reason, expected, actual, names)


def _is_trusted(each: Pass) -> bool:
    return each._trusted is not None


def _ranked(suspects: Sequence[Pass]) -> tuple[str, ...]:
    """Name the suspects, with the trusted passes last, since those are the least likely."""
    return tuple(dict.fromkeys(each.name for each in sorted(suspects, key=_is_trusted)))


def _interpreter_at_fault(run: Run) -> Verdict:
    result, error = run.trial.result, run.trial.error
    deed = str(error) if isinstance(error, Stalled) else result or "returns None"
    reason = f"nothing was compared, since the interpreter of {run.stage.name} {deed}"
    return Verdict("undecided", reason=_traced(reason, error), expected=result)


def _traced(reason: str, error: BaseException | None) -> str:
    return f"{reason}\n{users_frames(error) if error else ''}".rstrip()
