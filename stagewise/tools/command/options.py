"""The options that several commands share."""

import argparse
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from stagewise.framework import FrozenMap
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import chosen
from stagewise.tools.driver.recipe import Recipe, flag_of
from stagewise.tools.interpreting import PATIENCE


def one_of(what: str, known: Collection[str]) -> Callable[[str], str]:
    """An argument type whose error offers the nearest name."""

    def choice(text: str) -> str:
        try:
            return chosen(what, text, known)
        except ValueError as error:
            raise argparse.ArgumentTypeError(error) from None

    return choice


def positive(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def names(text: str) -> tuple[str, ...]:
    if not all(found := tuple(name.strip() for name in text.split(","))):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of passes, as in fold,reassociate"
        )
    return found


def duration(text: str) -> float:
    try:
        if 0 < (seconds := float(text)) < 1e9:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def add_file(parser: argparse.ArgumentParser, compiler: Description, *, many: bool = False) -> None:
    parser.add_argument(
        "files" if many else "file",
        metavar="FILE",
        nargs="+" if many else None,
        help=f"a program{', a folder of them,' * many} or a dump; - is standard input",
    )
    parser.add_argument(
        "--language",
        type=one_of("language", compiler.every_language()),
        help=f"read FILE as source in {_any_language(compiler)} (default: its extension decides)",
    )
    add_defines(parser, compiler)


def add_defines(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.set_defaults(defines=[])
    if compiler.defines is not None:
        summary = "define a macro for the preprocessor; NAME alone means NAME=1 (may be repeated)"
        parser.add_argument(
            "-D", dest="defines", action="append", metavar="NAME=VALUE", help=summary
        )


def add_language(parser: argparse.ArgumentParser, compiler: Description) -> None:
    """The flag `--language` of a command that reads no program, where it chooses the pipeline."""
    parser.set_defaults(language=None)
    if compiler.branches:
        kind = one_of("language", compiler.every_language())
        summary = (
            f"take the pipeline for this language; {' and '.join(compiler.branches)} has its own"
        )
        parser.add_argument("--language", type=kind, help=summary)


def add_args(parser: argparse.ArgumentParser, compiler: Description) -> None:
    parser.set_defaults(args=None)
    if takers := [each for each in compiler.with_branches() if each.takes_args]:
        summary = f'the arguments of a program in {_any_language(takers[0])}, as in "5 true"'
        summary += " (default: those that its file records)"
        parser.add_argument("--args", metavar="WORDS", help=summary)


def add_profile(group: argparse._ActionsContainer, compiler: Description, summary: str) -> None:
    """A compiler may have a choice called `profile`, and then the flag sets that choice."""
    group.set_defaults(is_profiled=False)
    if compiler.profiler is None:
        summary = argparse.SUPPRESS
    if "profile" not in compiler.choices:
        group.add_argument("--profile", dest="is_profiled", action="store_true", help=summary)


def add_patience(parser: argparse.ArgumentParser, of: str = "pass", *, flat: bool = False) -> None:
    default = f"{PATIENCE:g}" if flat else f"{PATIENCE:g} for each 1,000 lines"
    summary = f"blame a {of} that runs longer than this (default: {default})"
    parser.add_argument("--patience", type=duration, metavar="SECONDS", help=summary)


def add_pipeline(parser: argparse.ArgumentParser, compiler: Description, **defaults: Any) -> None:
    group = parser.add_argument_group("the pipeline")
    for key, values in compiler.every_choice().items():
        meanings = values if isinstance(values, Mapping) else {}
        listed = ", ".join(f"{value} {meanings.get(value, '')}".strip() for value in values)
        summary = f"{listed} (default: {_default(compiler, key, defaults)})".replace("%", "%%")
        if key == "level":
            group.add_argument("-O", dest=key, type=int, choices=[*values], help=summary)
        else:
            group.add_argument(flag_of(key), type=one_of(key, values), help=summary)
    for flag, metavar, summary in (
        ("--skip", "PASS", "leave out an optional pass, or one of its rules as PASS.RULE"),
        ("--set", "PASS.OPTION=VALUE", "set an option of a pass"),
        (
            "--plugin",
            "FILE.py",
            "add the rules of FILE.rules as a pass, "
            "or let the function plugin(pipeline, config) of FILE.py change the pipeline",
        ),
    ):
        group.add_argument(
            flag, action="append", default=[], metavar=metavar, help=f"{summary} (may be repeated)"
        )
    parser.set_defaults(filter=[])
    if filtered := [each for each in compiler.with_branches() if each.filter_suffix]:
        form = f"{_any_language(filtered[0])} in its {filtered[0].filter_suffix} form"
        summary = f"as the first pass, run a command that reads and writes {form}; "
        summary += "the default level is then the lowest (may be repeated)"
        group.add_argument("--filter", action="append", default=[], metavar="COMMAND", help=summary)
    group.add_argument(
        "--passes",
        type=names,
        metavar="A,B",
        help="on a dump, run just these passes; on source, run them as the only optional ones",
    )


def recipe_of(compiler: Description, arguments: argparse.Namespace) -> Recipe:
    flags = vars(arguments)
    given = FrozenMap({key: flags[key] for key in compiler.choices if flags[key] is not None})
    plugins, skip, settings = (tuple(flags[key]) for key in ("plugin", "skip", "set"))
    filters = tuple(flags["filter"]), flags.get("patience")
    compiler = compiler.defining(flags.get("defines", ()))
    return Recipe(compiler, given, plugins, skip, settings, flags["passes"], *filters)


def recipe_for_no_file(compiler: Description, arguments: argparse.Namespace) -> Recipe:
    recipe = recipe_of(compiler, arguments)
    return recipe.speaking(arguments.language or recipe.implied_language)


def has_filters(compiler: Description) -> bool:
    return any(each.filter_suffix for each in compiler.with_branches())


def any_of(words: Sequence[str]) -> str:
    """Such as `a, b or c`."""
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _any_language(compiler: Description) -> str:
    return any_of(compiler.every_language())


def _default(compiler: Description, key: str, defaults: dict[str, Any]) -> str:
    """The default of a choice, and any other that it has at some level: `b, or naive at -O0`."""
    words = [usual := getattr(compiler.configure(**defaults), key)]
    for level in compiler.choices.get("level", ()) if key != "level" else ():
        if (other := getattr(compiler.configure(**defaults | {"level": level}), key)) != usual:
            words.append(f"{other} at -O{level}")
    return ", or ".join(map(str, words))
