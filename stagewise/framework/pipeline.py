"""`Pipeline`: passes in an order that is known to fit."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pyrsistent import pvector

from stagewise.framework.nodes.depth import deep
from stagewise.framework.nodes.errors import SchemaError, suggestion
from stagewise.framework.nodes.node import Node
from stagewise.framework.passes.passes import Pass, Step
from stagewise.framework.stages.language import Language


class Pipeline:
    """An immutable chain of passes. Each method that changes it returns a new, checked one."""

    def __init__(self, *parts: "Pass | Pipeline") -> None:
        given = [*_flatten(parts)]
        passes, names = [each._declared or each for each in given], _names(given)
        _check_order(passes, names)
        self._passes = pvector(_place(passes, names))

    def __iter__(self) -> Iterator[Pass]:
        return iter(self._passes)

    def __len__(self) -> int:
        return len(self._passes)

    def __contains__(self, name: object) -> bool:
        return any(each.name == name for each in self)

    def __getitem__(self, key: str | int) -> Pass:
        return self._passes[self._index(key) if isinstance(key, str) else key]

    def __rshift__(self, other: "Pass | Pipeline") -> "Pipeline":
        return Pipeline(self, other)

    def _repr_html_(self) -> str:
        from stagewise.framework.display import passes_html

        return passes_html(self)

    def __repr__(self) -> str:
        return f"<Pipeline {' >> '.join(each.name for each in self)}>"

    def __call__(self, tree: Node) -> Any:
        with deep():
            for step in self._steps(tree, counting=False):
                tree = step.after
        return tree

    def steps(self, tree: Node, *, audit: bool = False) -> Iterator[Step]:
        """Apply the passes one at a time, and tell what each did. An `audit` trusts none."""
        return self._steps(tree, counting=True, audit=audit)

    def _steps(self, tree: Node, counting: bool, audit: bool = False) -> Iterator[Step]:
        if self._passes:
            self._passes[0]._admit(tree)
        for each in self:
            step = each._step(tree, counting, audit)
            tree = step.after
            yield step

    def trusted(self) -> "Pipeline":
        """These passes, checked only for what their input did not already promise.

        That saves a walk of the tree after each. A pass that is later added, configured or given
        another stage is checked in full, and so is every pass under `check`.
        """
        declared = [dataclasses.replace(p._declared or p, _trusted=p.source) for p in self]
        return self._part(
            dataclasses.replace(placed, _trusted=placed.source, _declared=each)
            for placed, each in zip(self, declared, strict=True)
        )

    def insert_after(self, place: str | Language, new: "Pass | Pipeline") -> "Pipeline":
        """`place` is a pass's name, or a stage, which means the last pass that gives it."""
        index = self._end(place)
        return Pipeline(*self._passes[:index], new, *self._passes[index:])

    def insert_before(self, place: str | Language, new: "Pass | Pipeline") -> "Pipeline":
        """`place` is a pass's name, or a stage, which means the first pass that takes it."""
        index = self._start(place)
        return Pipeline(*self._passes[:index], new, *self._passes[index:])

    def replace(self, name: str, new: "Pass | Pipeline") -> "Pipeline":
        index = self._index(name)
        return Pipeline(*self._passes[:index], new, *self._passes[index + 1 :])

    def without(self, *names: str) -> "Pipeline":
        gone = {self._index(name) for name in names}
        return Pipeline(*(each for index, each in enumerate(self) if index not in gone))

    def configure(self, name: str, /, **options: Any) -> "Pipeline":
        """Set options of the pass `name`."""
        return self.replace(name, self[name].configure(**options))

    def until(self, place: str | Language) -> "Pipeline":
        """The passes up to and including the one so named, or the last that gives the stage."""
        return self._part(self._passes[: self._end(place)])

    def since(self, place: str | Language) -> "Pipeline":
        """The passes from the one so named, or from the first that takes the stage."""
        return self._part(self._passes[self._start(place) :])

    @staticmethod
    def _part(placed: Iterable[Pass]) -> "Pipeline":
        """A stretch of a checked pipeline, whose passes keep their names and stages."""
        part = Pipeline()
        part._passes = pvector(placed)
        return part

    def _start(self, place: str | Language) -> int:
        if isinstance(place, str):
            return self._index(place)
        return _places(place, [each.source for each in self], "takes")[0]

    def _end(self, place: str | Language) -> int:
        if isinstance(place, str):
            return self._index(place) + 1
        return _places(place, [each.target for each in self], "gives")[-1] + 1

    def _index(self, name: str) -> int:
        names = [each.name for each in self]
        if not isinstance(name, str):
            raise SchemaError(f"give the name of a pass, not {name!r}")
        if name not in names:
            raise SchemaError(f"there is no pass {name!r}{suggestion(name, names)}")
        return names.index(name)


def _places(stage: Language, stages: Sequence[Language], verb: str) -> list[int]:
    if not isinstance(stage, Language):
        raise SchemaError(f"a place in a pipeline is a pass's name or a stage, not {stage!r}")
    if stage not in stages:
        raise SchemaError(f"no pass of this pipeline {verb} {stage.name}")
    return [index for index, each in enumerate(stages) if each is stage]


def _flatten(parts: Iterable[object]) -> Iterator[Pass]:
    for part in parts:
        if isinstance(part, Pipeline):
            yield from part
        elif isinstance(part, Pass):
            yield part
        else:
            raise SchemaError(f"{part!r} is not a pass: declare it with @rewrite or @transform")


def _names(given: Sequence[Pass]) -> list[str]:
    """Copies of a pass keep their numbers while those rise, so removing one renames no other."""
    names = [each.name for each in given]
    copies: dict[str, list[int]] = {}
    for index, each in enumerate(given):
        copies.setdefault((each._declared or each).name, []).append(index)
    for name, places in copies.items():
        numbers = [int(names[index].removeprefix(name)[1:] or 1) for index in places]
        if numbers != sorted(set(numbers)):
            for number, index in enumerate(places, 1):
                names[index] = name if number == 1 else f"{name}#{number}"
    return names


def _check_order(passes: Sequence[Pass], names: Sequence[str]) -> None:
    for index, each in enumerate(passes):
        for other, reason in each.after.items():
            if other in names and names.index(other) > index:
                raise SchemaError(f"{each.name} must follow {other}{reason and ': '}{reason}")


def _place(passes: Sequence[Pass], names: Sequence[str]) -> list[Pass]:
    """Each pass with the name and the stages that it has where it stands."""
    placed: list[Pass] = []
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
        carried += _introduced(each, passes[index + 1 :])
        name = names[index]
        placed.append(
            dataclasses.replace(each, name=name, source=source, target=target, _declared=each)
        )
    return placed


def _introduced(by: Pass, rest: Sequence[Pass]) -> Iterator[type[Node]]:
    """The new productions that are carried: the next pass that knows one also expands it."""
    if by.source._foreign & ~by.target._foreign:
        for cls in by.target.productions:
            if cls not in by.source._members:
                knows = next((later for later in rest if cls in later.source._members), None)
                if knows is not None and cls not in knows.target._members:
                    yield cls


def _unexpanded(by: Pass, rest: Sequence[Pass]) -> str:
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
