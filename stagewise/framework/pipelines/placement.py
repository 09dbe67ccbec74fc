"""The name and the stages that a pass has in a pipeline, and whether it fits there.

If one pass adds `Swap` and a later one removes it, the passes between them *carry* it: each is
given its own stages with `Swap` added.
"""

import dataclasses
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, takewhile
from typing import TypeVar

from stagewise.framework.nodes.errors import SchemaError
from stagewise.framework.nodes.node import Node
from stagewise.framework.passes.passes import Transformation
from stagewise.framework.stages.language import Language

P = TypeVar("P", bound=Transformation)


def place(given: Sequence[P], awaited: Collection[type[Node]] = ()) -> list[P]:
    """Each pass with the name and the stages that it has where it stands.

    The `awaited` productions are carried though no pass expands them yet.
    """
    passes, names = [each._unplaced for each in given], _names(given)
    _check_order(passes, names)
    starts = _starts(passes)
    if starts and all(each._stages for each in passes):  # the input will decide their stage
        return [
            dataclasses.replace(each, name=name, _stages=starts, _declared=each)
            for each, name in zip(passes, names, strict=True)
        ]
    placed: list[P] = []
    carried: list[type[Node]] = []
    package: str | None = None  # set if only one package's passes have made the current stage
    for index, (each, name) in enumerate(zip(passes, names, strict=True)):
        carried = [cls for cls in carried if cls not in each.source._members]
        sources = [_carrying(one, carried) for one in each._stages or [each.source]]
        if placed:
            stage = placed[-1].target
            source = _within(stage, sources, package, passes, index)
            if source._invariants.keys() - stage._invariants.keys():
                placed[-1] = dataclasses.replace(placed[-1], _owed=source)
        else:
            stage = source = [*starts, *sources][0]
        if each.source is each.target:
            source = target = stage
        else:
            target = _carrying(each.target, carried)
        if not placed or each.source is not each.target:
            package = each._package
        elif package != each._package:
            package = None
        rest = passes[index + 1 :]
        carried += introduced(each, rest)
        carried += [cls for cls in awaited if cls in unexpanded(each, rest)]
        placed.append(
            dataclasses.replace(
                each, name=name, source=source, target=target, _stages=(), _declared=each
            )
        )
    return placed


def _starts(passes: Sequence[Transformation]) -> tuple[Language, ...]:
    """The stages that suit a pipeline whose first passes are each declared for several."""
    leading = [each._stages for each in takewhile(lambda each: each._stages, passes)]
    if not leading:
        return ()
    following = [(each.source,) for each in passes[len(leading) :][:1]]
    return tuple(
        stage
        for stage in dict.fromkeys(chain(*following, *leading))
        if all(any(stage <= one for one in stages) for stages in [*leading, *following])
    )


def _within(
    stage: Language,
    sources: Sequence[Language],
    package: str | None,
    passes: Sequence[Transformation],
    index: int,
) -> Language:
    """The first of the `sources` of the pass at `index` that `stage` lies within."""
    misfits = []
    for source in sources:
        if not (reason := next(stage._excess(source, package), None)):
            return source
        misfits.append(f"{source.name}, since {reason}")
    before = passes[index - 1]
    stranded = ", ".join(cls.__name__ for cls in unexpanded(before, passes[index:]))
    carrying = f". To carry {stranded}, insert a later pass that expands it"
    has_root = any(issubclass(stage.entry, source.entry) for source in sources)
    raise SchemaError(
        f"{passes[index].name} cannot follow {before.name}: {stage.name} does not lie within "
        + "; nor within ".join(misfits)
        + (carrying if stranded and has_root else _earlier_place(sources, passes[:index]))
    )


def _earlier_place(sources: Sequence[Language], earlier: Sequence[Transformation]) -> str:
    """Advice for a pass that was put at the end of a pipeline, after its stage has gone."""
    giver = next((x.name for x in earlier if any(x.target <= each for each in sources)), None)
    return f". It fits earlier, as with insert_after({giver!r}, ...)" if giver else ""


def _names(given: Sequence[Transformation]) -> list[str]:
    """Number each later use, as in `fold#2`. Rising numbers stay, so a removal renames none."""
    names = [each.name for each in given]
    copies: dict[str, list[int]] = {}
    for index, each in enumerate(given):
        copies.setdefault(each._unplaced.name, []).append(index)
    for name, places in copies.items():
        numbers = [int(names[index].removeprefix(name)[1:] or 1) for index in places]
        if numbers != sorted(set(numbers)):
            for number, index in enumerate(places, 1):
                names[index] = name if number == 1 else f"{name}#{number}"
    return names


def _check_order(passes: Sequence[Transformation], names: Sequence[str]) -> None:
    for index, each in enumerate(passes):
        for other, reason in each.after.items():
            if other in names and names.index(other) > index:
                raise SchemaError(f"{each.name} must follow {other}{reason and ': '}{reason}")


def introduced(by: Transformation, rest: Sequence[Transformation]) -> Iterator[type[Node]]:
    """The new productions that are carried: the next pass that knows one also expands it."""
    if by.source._foreign & ~by.target._foreign:
        for cls in by.target.productions:
            if cls not in by.source._members:
                knows = next((later for later in rest if cls in later.source._members), None)
                if knows is not None and cls not in knows.target._members:
                    yield cls


def unexpanded(by: Transformation, others: Sequence[Transformation]) -> list[type[Node]]:
    """The productions that `by` adds, and that none of the `others` takes."""
    takers = [each.source._members for each in (by, *others)]
    return [cls for cls in by.target.productions if not any(cls in taken for taken in takers)]


def _carrying(stage: Language, carried: Sequence[type[Node]]) -> Language:
    if not carried:
        return stage
    name = "+".join([stage.name, *(cls.__name__ for cls in carried)])
    return stage.extend(name, add=carried, invariants=stage._invariants)
