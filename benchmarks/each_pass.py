"""Aims the fuzzer at each pass of each target in turn. The exit code is 1 if any is wrong."""

import argparse
import os
import sys
from collections import Counter
from multiprocessing import Pool

from stagewise.compiler import built_in, pipeline
from stagewise.compiler.choices import SCHEMES
from stagewise.compiler.targets import TARGETS
from stagewise.framework.passes.passes import base_name
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.fuzzing.campaign import Campaign
from stagewise.tools.fuzzing.plan import Plan, under_test
from stagewise.tools.fuzzing.search import Search

Turn = tuple[str, str, str]  # a target, a scheme and a pass


def turns(targets: list[str]) -> list[Turn]:
    """A pass has the default scheme if it occurs there."""
    schemes: dict[tuple[str, str], str] = {}
    for target in targets:
        for scheme in dict.fromkeys(["b", *SCHEMES]):
            for each in pipeline(target, scheme=scheme):
                schemes.setdefault((target, base_name(each)), scheme)
    return [(target, scheme, name) for (target, name), scheme in schemes.items()]


def fuzz(job: tuple[Turn, int, int]) -> tuple[str, str]:
    """Each target has its own seed, so that a pass that they share meets other programs."""
    (target, scheme, name), seed, programs = job
    passes = (recipe := Recipe(built_in).choosing(target=target, scheme=scheme)).build()
    seed += [*TARGETS].index(target)
    search = Search(Plan(recipe, under_test(recipe, passes, [name]), seed), passes)
    (campaign := Campaign(search, search.findings(programs))).run(None, programs)
    mark = campaign.mark()
    text = f"{mark.verdict.status} on {campaign.compared[name]}" if not campaign.failed else mark
    return mark.verdict.status, f"{' '.join(recipe.flags())} --aim {name} --seed {seed}: {text}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.each_pass", description=__doc__)
    parser.add_argument("--programs", type=int, default=300, help="for each pass and target")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--target", action="append", choices=TARGETS, help="default: all")
    arguments = parser.parse_args()
    jobs = [(x, arguments.seed, arguments.programs) for x in turns(arguments.target or [*TARGETS])]
    statuses: Counter[str] = Counter()
    with Pool(arguments.jobs) as pool:
        for status, line in pool.imap(fuzz, jobs):
            statuses[status] += 1
            print(line, flush=True)
    print(", ".join(f"{statuses[each]} {each}" for each in ("ok", "undecided", "wrong")))
    return 1 if statuses["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
