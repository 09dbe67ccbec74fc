"""The command `languages`."""

import argparse

from stagewise.framework import Language
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.stages.description import describe
from stagewise.tools.command import options
from stagewise.tools.command.terminal import show_report
from stagewise.tools.driver.description import Description
from stagewise.tools.errors import Refusal


def add_arguments(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.add_argument("names", nargs="*", metavar="STAGE", help="show only these, in full")
    parser.add_argument(
        "--full", action="store_true", help="show each in full, not as a change to another"
    )
    options.add_language(parser, compiler)
    options.add_pipeline(parser, compiler)


def main(compiler: Description, arguments: argparse.Namespace) -> int:
    recipe = options.recipe_for_no_file(compiler, arguments)
    passes = recipe.build()
    stages = {stage.name: stage for each in passes for stage in (each.source, each.target)}
    known = {each.name: each for stage in stages.values() for each in _with_parent(stage)} | stages
    if missing := [name for name in arguments.names if name not in known]:
        name = missing[0]
        hint = recipe.level_hint(lambda stage: any(x.name == name for x in _with_parent(stage)))
        raise Refusal(f"this pipeline has no stage {name!r}{hint or suggestion(name, known)}")
    full = arguments.full or bool(arguments.names)
    described = [describe(known[name], full=full) for name in arguments.names or stages]
    show_report("\n\n".join(described) + "\n")
    return 0


def _with_parent(stage: Language) -> list[Language]:
    """The list shows a stage as a change to its parent, so the parent may be asked for too."""
    return [stage.parent, stage] if stage.parent else [stage]
