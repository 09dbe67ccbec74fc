"""A folder of programs for `fuzz`: read for `--corpus`, and written for `--keep`."""

import hashlib
import sys
from collections.abc import Iterable
from pathlib import Path
from random import Random

from stagewise.files import StrPath, replace_file
from stagewise.framework import Pipeline
from stagewise.tools.command.request import DUMP, settle
from stagewise.tools.driver.dumps import INPUT, usual_version, write_dump
from stagewise.tools.driver.programs import input_beside, programs_in
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.errors import Refusal
from stagewise.tools.fuzzing.plan import Seed
from stagewise.tools.fuzzing.search import Search


def read_corpus(recipe: Recipe, paths: Iterable[StrPath], passes: Pipeline) -> list[Seed]:
    """In a folder, a program that cannot be read is reported and left out, unless all are."""
    seeds: list[Seed] = []
    for path in map(Path, paths):
        before = len(seeds)
        for file in programs_in(recipe.compiler, path, DUMP) if path.is_dir() else [path]:
            try:
                seeds.append(_seed(recipe, file, passes))
            except Refusal as error:
                if file == path:
                    raise
                print(f"{error}\n  so it is left out of the corpus", file=sys.stderr)
        if len(seeds) == before:
            raise Refusal(f"no program in {path} can be read")
    return seeds


def _seed(recipe: Recipe, file: Path, passes: Pipeline) -> Seed:
    request, stage = settle(recipe, str(file), None), passes[0].source
    if request.tree not in stage:
        raise Refusal(f"{file} is no tree of {stage.name}, where the passes start")
    language = request.language or next(iter(recipe.compiler.languages))
    return Seed(language, stage.unparse(request.tree), input_beside(file) or request.args(None))


def keep(search: Search, folder: StrPath) -> int:
    """Save the pool, and give its size. A name is a digest, so no other file is overwritten."""
    for entry in search.breeder.pool.entries:
        generator, recipe = search.generators[entry.generator], search.plan.recipe
        tree = generator.completed(search.parsed(entry.text), Random(0))
        version = usual_version(recipe, generator.language)
        text = write_dump(tree, INPUT, search.stage, generator.language, recipe, version)
        name = hashlib.sha256(ascii((text, entry.stdin)).encode()).hexdigest()[:16]
        for suffix, contents in (DUMP, text), (".in", entry.stdin):
            if contents and not (path := Path(folder, name + suffix)).exists():
                replace_file(path, contents.encode("utf-8", "surrogateescape"))
    return len(search.breeder.pool.entries)
