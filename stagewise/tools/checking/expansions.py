"""Running a tree that holds a production which a plugin added, and which no interpreter knows.

Such a production is carried through the passes until one, its expander, rewrites it away. To run
the tree before that point, the checker applies the expander early.
"""

from collections.abc import Iterator

from stagewise.framework import Language, Node, Pass, Pipeline
from stagewise.framework.nodes.run import running
from stagewise.framework.pipelines.placement import introduced
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.patience import Stalled, patience


def pending(law: Law, passes: Pipeline, done: int) -> Iterator[tuple[type[Node], Pass]]:
    """Each production that may be in the tree after `done` passes, and the pass that expands it."""
    declared = [each._unplaced for each in passes]
    # If `passes` is only part of a pipeline, its first stage may already carry some productions.
    carried = [
        cls for cls in passes[0].source.productions if cls not in declared[0].source._members
    ]
    arrivals = [(cls, declared) for cls in carried]
    for index, introducer in enumerate(declared[:done], 1):
        arrivals += [(cls, declared[index:]) for cls in introduced(introducer, declared[index:])]
    for production, rest in arrivals:
        expander = next((each for each in rest if production in each.source._members), None)
        if expander not in declared[done:] or law.trusts(production):
            continue  # the interpreters run that production as it is
        if expander.target.entry is expander.source.entry:
            yield production, expander


def expanders(law: Law, tree: Node, passes: Pipeline, done: int) -> list[Pass]:
    """The passes that must expand productions in `tree` before it can be run."""
    needed = (by.name for cls, by in pending(law, passes, done) if tree.contains(cls))
    return [passes[name] for name in dict.fromkeys(needed)]


def expanded(law: Law, tree: Node, stage: Language, passes: Pipeline, done: int) -> Node | None:
    """`tree` without carried productions, or `None` if one cannot be expanded this early.

    An expander that fails here is not blamed yet. It will be when the pipeline reaches it.
    """
    for production, expander in pending(law, passes, done):
        if tree.contains(production):
            try:
                with patience(law.patience), running(tree):
                    tree = expander._settle(tree)
                stage.validate(tree)
            except (Exception, SystemExit, Stalled):
                return None
            if tree.contains(production):
                return None
    return tree
