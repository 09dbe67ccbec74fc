"""The options that several commands share."""

import argparse
from collections.abc import Callable, Collection

from stagewise.compiler.choices import LANGUAGES, LEVELS, SCHEMES, TARGETS, chosen
from stagewise.compiler.pipelines import configuration
from stagewise.compiler.recipe import Recipe
from stagewise.passes.config import Config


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


def duration(text: str) -> float:
    try:
        if 0 < (seconds := float(text)) < 1e9:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")


def add_file(parser: argparse.ArgumentParser, *, many: bool = False) -> None:
    parser.add_argument(
        "files" if many else "file",
        metavar="FILE",
        nargs="+" if many else None,
        help=f"a program{', a folder of them,' * many} or a dump; - is standard input",
    )
    parser.add_argument(
        "--language",
        type=one_of("language", LANGUAGES),
        help=f"{', '.join(LANGUAGES)} (default: by the extension)",
    )


def add_pipeline(parser: argparse.ArgumentParser, target: str = "wasm") -> None:
    group = parser.add_argument_group("the pipeline")
    group.add_argument(
        "--target", type=one_of("target", TARGETS), help=f"{', '.join(TARGETS)} (default: {target})"
    )
    group.add_argument(
        "-O",
        dest="level",
        type=int,
        choices=LEVELS,
        help="0 only lowers, 1 adds the textbook optimisations, 2 (the default) adds the rest",
    )
    group.add_argument(
        "--scheme",
        type=one_of("scheme", SCHEMES),
        help=f"for conditions: {', '.join(SCHEMES)} (default: b, or naive at -O0)",
    )
    for flag, metavar, summary in (
        ("--skip", "PASS", "leave out an optional pass"),
        ("--set", "PASS.OPTION=VALUE", "set an option of a pass"),
        ("--plugin", "FILE.py", "change the pipeline by the file's plugin(pipeline, config)"),
    ):
        group.add_argument(
            flag, action="append", default=[], metavar=metavar, help=f"{summary} (may be repeated)"
        )


def recipe_of(arguments: argparse.Namespace, dumped: Config | None = None) -> Recipe:
    """What the flags leave open comes from a dump's header, if there is one."""
    target, level, scheme = dumped or ("wasm", 2, None)
    if arguments.level is not None and arguments.level != level:
        level, scheme = arguments.level, None
    config = configuration(arguments.target or target, level, arguments.scheme or scheme)
    return Recipe(config, tuple(arguments.plugin), tuple(arguments.skip), tuple(arguments.set))
