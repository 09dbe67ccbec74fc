"""The name and the stages that a pass has in a pipeline, and whether it fits there."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import TypeVar

from stagewise.framework.nodes.errors import SchemaError
from stagewise.framework.nodes.node import Node
from stagewise.framework.passes.passes import Transformation
from stagewise.framework.stages.language import Language

P = TypeVar("P", bound=Transformation)


def place(given: Sequence[P]) -> list[P]:
    """Each pass with the name and the stages that it has where it stands."""
    passes, names = [each._unplaced for each in given], _names(given)
    _check_order(passes, names)
    placed: list[P] = []
    carried: list[type[Node]] = []
    package: str | None = None  # the one whose passes alone have given the current stage
    for index, each in enumerate(passes):
        carried = [cls for cls in carried if cls not in each.source._members]
        source, target = _carrying(each.source, carried), _carrying(each.target, carried)
        if placed:
            stage = placed[-1].target
            if reasons := "; ".join(stage._excess(source, package)):
                raise SchemaError(
                    f"{each.name} cannot follow {passes[index - 1].name}: {stage.name} does not "
                    f"lie within {source.name}, since {reasons}"
                    f"{_unexpanded(passes[index - 1], passes[index:])}"
                )
            if source._invariants.keys() - stage._invariants.keys():
                placed[-1] = dataclasses.replace(placed[-1], _owed=source)
            if each.source is each.target:
                source = target = stage
        if not placed or each.source is not each.target:
            package = each._package
        elif package != each._package:
            package = None
        carried += introduced(each, passes[index + 1 :])
        name = names[index]
        placed.append(
            dataclasses.replace(each, name=name, source=source, target=target, _declared=each)
        )
    return placed


def _names(given: Sequence[Transformation]) -> list[str]:
    """Copies of a pass keep their numbers while those rise, so removing one renames no other."""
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


def _unexpanded(by: Transformation, rest: Sequence[Transformation]) -> str:
    """A hint for one who inserts the pass that introduces a production before its expander."""
    for cls in by.target.productions:
        if not any(cls in each.source._members for each in (by, *rest)):
            return f". To carry {cls.__name__}, first insert the later pass that expands it"
    return ""


def _carrying(stage: Language, carried: Sequence[type[Node]]) -> Language:
    if not carried:
        return stage
    name = "+".join([stage.name, *(cls.__name__ for cls in carried)])
    return stage.extend(name, add=carried, invariants=stage._invariants)
