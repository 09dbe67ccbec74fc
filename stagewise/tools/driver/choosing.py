"""`--passes A,B`: the passes that a user names, in the order given."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from stagewise.framework import Language, Pass, Pipeline, SchemaError
from stagewise.framework.pipelines.placement import _names
from stagewise.tools.driver.pipelines import is_movable, leaving_out, occurrences


def among_required(names: Sequence[str], whole: Pipeline) -> tuple[Pipeline, int]:
    """The pipeline with no other optional pass, and how many of its passes the names cover.

    Each stands at the first of its usual places that the names before it have not left behind.
    """
    every = [*whole]
    chosen: list[Pass] = []
    done = 0  # how many of `every` have been passed
    for name in names:
        earliest = done  # A name may go back over optional passes, but over no required one.
        while earliest and is_movable(every[earliest - 1]):
            earliest -= 1
        wanted = {each.name for each in occurrences(name, whole)}
        at = next((n for n in range(earliest, len(every)) if every[n].name in wanted), None)
        if at is None:
            raise SchemaError(f"{name} cannot follow {chosen[-1].name}: its stage is past by then")
        chosen += [*(each for each in every[done:at] if not is_movable(each)), every[at]]
        done = max(done, at + 1)
    rest = [each for each in every[done:] if not is_movable(each)]
    if not (chosen or rest):
        return leaving_out(whole, [each.name for each in whole]), 0
    return Pipeline(*chosen, *rest), len(chosen)


def alone(names: Sequence[str], *known: Pipeline) -> Iterator[Pipeline]:
    """Just these passes, for each stage at which the first may stand and the rest follow it.

    A pass may stand wherever it does in a `known` pipeline, and the earlier one is preferred.
    """
    firsts = {each.source: each for each in reversed(_places(names[0], known))}
    others = [_places(name, known) for name in names[1:]]
    misfits = []
    for first in reversed(firsts.values()):
        try:
            yield Pipeline._part(_numbered([*_chain(first, others)]))
        except SchemaError as error:
            misfits.append(error)
    if len(misfits) == len(firsts):
        raise misfits[0]


def _places(name: str, known: Sequence[Pipeline]) -> list[Pass]:
    places: list[Pass] = []
    for passes in known:
        with suppress(SchemaError):
            places += occurrences(name, passes)
    return places or occurrences(name, known[-1])


def _chain(last: Pass, others: list[list[Pass]]) -> Iterator[Pass]:
    yield last
    for places in others:
        fitting = [each for each in places if _within(last.target, each.source)]
        if not fitting:
            raise SchemaError(
                f"{places[0].name} cannot follow {last.name}: it takes {places[0].source.name}, "
                f"not {last.target.name}"
            )
        yield (last := min(fitting, key=lambda each: each.source is not last.target))


def _numbered(passes: list[Pass]) -> list[Pass]:
    """A second `fold` becomes `fold#2`, as in any pipeline."""
    return [replace(each, name=name) for each, name in zip(passes, _names(passes), strict=True)]


def _within(stage: Language, other: Language) -> bool:
    return stage is other or stage <= other
