"""The named pipelines that a study asks for."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from stagewise import Pipeline
from stagewise.compiler.choices import LEVELS, SCHEMES, chosen
from stagewise.compiler.pipelines import configuration
from stagewise.compiler.recipe import Recipe
from stagewise.experiment.errors import StudyError
from stagewise.experiment.results import printable
from stagewise.experiment.study import Study
from stagewise.experiment.variants import ablations, orders

SEARCHED = "searched"
COUNTED_BY = {
    "instructions": ("vm", "sf4", "csc488", "wasm"),
    "jumps": ("vm", "sf4", "csc488"),
    "memory": ("sf4",),
}


@dataclass(frozen=True)
class Plan:
    pipelines: dict[str, Pipeline]
    recipe: Recipe  # of the pipeline that ablations, orders, sweeps and the search start from
    start: str  # its name
    baseline: str
    metric: str
    ablations: list[str]
    orders: list[str]
    sweeps: dict[str, dict[str, str]]  # the swept options' values in each configuration


def plan_of(study: Study) -> Plan:
    recipe = _recipe(study)
    plain, start = Recipe(recipe.config), recipe.build()
    swept = {key: values for key, values in study.set.items() if len(values) > 1}
    varied = bool(study.ablate or study.orders or study.search)
    asked = varied or swept or study.schemes or study.configurations or recipe != plain

    recipes: dict[str, Recipe] = {}
    if study.levels or not asked:
        levels = [level for level in LEVELS if study.levels or level <= study.level]
        built_in = [Recipe(configuration(study.target, level, study.scheme)) for level in levels]
        recipes |= {_name(each): each for each in built_in}
    if swept:
        recipes[_name(plain)] = plain
    if varied or (recipe != plain and not (swept or study.schemes or study.configurations)):
        recipes |= {_name(plain): plain, _name(recipe): recipe}
    if study.schemes:
        recipes |= {name: _recipe(replace(study, scheme=name)) for name in SCHEMES}
    sweeps = {}
    for values in itertools.product(*swept.values()) if swept else ():
        point = dict(zip(swept, values, strict=True))
        settings = [f"{key}={value}" for key, value in point.items()]
        sweeps[name := printable(" ".join(settings))] = point
        recipes[name] = recipe._replace(settings=(*recipe.settings, *settings))

    pipelines = {name: each.build() for name, each in recipes.items()}
    without = ablations(start) if study.ablate else {}
    shuffled = orders(start, study.orders, study.seed)
    pipelines |= without | shuffled
    for name, keys in study.configurations.items():
        if name in pipelines or (study.search and name == SEARCHED):
            raise StudyError(f"the study has two configurations called {name!r}")
        pipelines[printable(name)] = _recipe(replace(study, **keys)).build()
    baseline = _baseline(study, pipelines)
    return Plan(
        pipelines, recipe, _name(recipe), baseline, _metric(study), [*without], [*shuffled], sweeps
    )


def _recipe(study: Study) -> Recipe:
    fixed = [f"{key}={values[0]}" for key, values in study.set.items() if len(values) == 1]
    config = configuration(study.target, study.level, study.scheme)
    return Recipe(config, tuple(study.plugins), tuple(study.skip), tuple(fixed))


def _name(recipe: Recipe) -> str:
    """Such as `O2`, or `O1 r +unroll -fold unroll.factor=4`."""
    target, level, scheme = recipe.config
    words = [f"O{level}", *[scheme] * (recipe.config != configuration(target, level))]
    words += [f"+{Path(path).stem}" for path in recipe.plugins]
    words += [f"-{name}" for name in recipe.skip]
    return printable(" ".join([*words, *recipe.settings]))


def _baseline(study: Study, pipelines: Mapping[str, Pipeline]) -> str:
    try:
        return chosen("configuration", study.baseline or next(iter(pipelines)), pipelines)
    except ValueError as error:
        raise StudyError(f"baseline: {error}") from None


def _metric(study: Study) -> str:
    on_jvm = "run_seconds" if study.repeats else "size"
    metric = study.metric or (on_jvm if study.target == "jvm" else "instructions")
    if metric in COUNTED_BY and study.target not in COUNTED_BY[metric]:
        raise StudyError(f"the target {study.target} does not count {metric}")
    if metric == "run_seconds" and not study.repeats:
        raise StudyError("run_seconds is measured only with --repeats N")
    return metric
