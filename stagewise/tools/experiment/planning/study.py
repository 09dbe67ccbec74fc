"""What a study asks for, as the flags, the study file and the manifest all say it."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from stagewise.framework import FrozenMap
from stagewise.tools.driver import filters
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.programs import branch_of
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import StudyError
from stagewise.tools.experiment.measuring.rows import SECONDS

MANIFEST_VERSION = 1


@dataclass(frozen=True)
class Study:
    compiler: Description
    choices: dict[str, Any]  # such as the target and the level
    compared: dict[str, bool]  # for each other choice than the target, whether to try every value
    programs: list[str] = field(default_factory=list)
    out: str | None = None
    defines: list[str] | None = None  # each NAME=VALUE
    plugins: list[str] = field(default_factory=list)
    filters: list[str] | None = None
    skip: list[str] = field(default_factory=list)
    set: dict[str, list[str]] = field(default_factory=dict)  # by PASS.OPTION
    passes: list[str] | None = None  # the only optional ones
    ablate: bool = False
    orders: int = 0
    search: bool = False
    budget: int = 100
    seed: int = 0
    configurations: dict[str, dict[str, Any]] = field(default_factory=dict)
    metric: str | None = None
    baseline: str | None = None
    steps: int | None = None
    seconds: float = SECONDS
    repeats: int = 0
    jobs: int = 1
    scheduler: str | None = None
    asked: frozenset[str] = frozenset()  # the choices that are not left to their defaults

    @staticmethod
    def of(compiler: Description) -> "Study":
        """The defaults. The target is the compiler's first, which need not be its usual one."""
        choices: dict[str, Any] = {}
        if compiler.targets:
            choices["target"] = next(iter(compiler.targets))
        if "level" in compiler.choices:
            choices["level"] = compiler.configure().level
        return Study(compiler, choices, {key: False for key in compiler.choices if key != "target"})

    def updated(self, keys: Mapping[str, Any]) -> "Study":
        """This study with some of a study file's keys set."""
        rest = dict(keys)
        choices = {key: rest.pop(key) for key in self.compiler.choices if key in rest}
        compared = {key: rest.pop(plural(key), old) for key, old in self.compared.items()}
        rest["asked"] = self.asked.union(choices)
        return replace(self, choices=self.choices | choices, compared=compared, **rest)

    def settled(self) -> "Study":
        """This study for the branch that its flags or else its programs name, if they name one."""
        named = [x for keys in self.configurations.values() for x in keys.get("filters", ())]
        asked = FrozenMap({key: self.choices[key] for key in self.choices if key in self.asked})
        recipe = Recipe(self.compiler, asked, filters=(*(self.filters or ()), *named))
        recipe = recipe.speaking(recipe.implied_language or branch_of(self.compiler, self.programs))
        usual = Study.of(recipe.compiler)
        for key in self.compared.keys() - usual.compared.keys():
            if self.compared[key] or any(key in keys for keys in self.configurations.values()):
                raise StudyError(f"the language of this study has no {key}")
        compared = {key: self.compared[key] for key in usual.compared}
        choices = usual.choices | dict(recipe.given)
        compiler = recipe.compiler.defining(self.defines or ())
        return replace(self, compiler=compiler, choices=choices, compared=compared)

    @property
    def every_plugin(self) -> list[str]:
        named = [path for keys in self.configurations.values() for path in keys.get("plugins", ())]
        return [*self.plugins, *named]

    def moved(self, move: Callable[[str], str]) -> "Study":
        """This study with each of its paths changed."""

        def changed(keys: Mapping[str, Any]) -> dict[str, Any]:
            paths = {k: [*map(move, keys[k])] for k in ("programs", "plugins") if k in keys}
            commands = [filters.moved(each, move) for each in keys.get("filters") or ()]
            return paths | ({"filters": commands} if commands else {})

        named = {name: keys | changed(keys) for name, keys in self.configurations.items()}
        out = self.out and move(self.out)
        return replace(self, out=out, configurations=named, **changed(vars(self)))

    def recorded(self) -> dict[str, Any]:
        """The keys of a study file in the output folder that means the same, on any machine."""
        start = os.path.realpath(self.out or ".")
        keys = vars(self.moved(lambda path: os.path.relpath(os.path.realpath(path), start)))
        keys = self.choices | {plural(key): on for key, on in self.compared.items()} | keys
        local = ("compiler", "choices", "compared", "asked", "out", "jobs", "scheduler")
        return {key: value for key, value in keys.items() if value is not None and key not in local}


def plural(choice: str) -> str:
    """The key that compares every value of a choice."""
    return f"all_{choice}" if choice.endswith("s") else f"{choice}s"


def metrics_of(compiler: Description) -> list[str]:
    counts = [name for target in compiler.targets.values() for name in target.counts]
    every = ["instructions", *counts, *compiler.metrics, "size", "run_seconds", "compile_seconds"]
    return list(dict.fromkeys(every))
