"""The meaning of a production that a pipeline carries: that of its expansion."""

from collections.abc import Iterator

from stagewise import Node, Pass, Pipeline
from stagewise.framework.pipeline import _introduced
from stagewise.framework.run import running


def pending(passes: Pipeline, after: str) -> Iterator[tuple[type[Node], Pass]]:
    """Each production that may be in the tree after a pass, with the pass that will expand it."""
    declared = [each._declared or each for each in passes]
    done = len(passes.until(after))
    for index, introducer in enumerate(declared[:done]):
        rest = declared[index + 1 :]
        for production in _introduced(introducer, rest):
            expander = next(each for each in rest if production in each.source.productions)
            if expander in declared[done:]:
                yield production, expander


def expanded(tree: Node, passes: Pipeline, after: str) -> Node | None:
    """`tree` without carried productions, or `None` if one cannot be expanded this early."""
    for production, expander in pending(passes, after):
        if tree.contains(production):
            try:
                with running(tree):
                    tree = expander._settle(tree)
            except Exception:
                return None
    return tree
