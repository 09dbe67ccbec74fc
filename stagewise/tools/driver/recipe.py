"""A pipeline as the command line describes it: plain data, from which any process can build it."""

import contextlib
import enum
import os
import runpy
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from stagewise.framework import FrozenMap, Language, Pass, Pipeline, SchemaError
from stagewise.framework.nodes.annotations import signature
from stagewise.framework.passes.passes import base_name
from stagewise.tools.driver.choosing import among_required
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import suffix_of
from stagewise.tools.driver.pipelines import leaving_out, occurrences, places_of, stages_of
from stagewise.tools.errors import Refusal, TargetError


class Recipe(NamedTuple):
    compiler: Description
    given: FrozenMap[str, Any] = FrozenMap()  # the choices that are not left to their defaults
    plugins: tuple[str, ...] = ()  # paths
    skip: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()  # each PASS.OPTION=VALUE
    only: tuple[str, ...] | None = None  # the passes that `--passes` names
    filters: tuple[str, ...] = ()  # commands
    patience: float | None = None  # the seconds that each of those may take

    @property
    def config(self) -> Any:
        return self.compiler.configure(**self.given)

    @property
    def choices(self) -> dict[str, Any]:
        """Every choice, the defaults too."""
        config = self.config
        return {key: getattr(config, key) for key in self.compiler.choices}

    @property
    def target(self) -> str | None:
        return self.choices.get("target")

    @property
    def is_plain(self) -> bool:
        return (
            not (self.plugins or self.skip or self.settings or self.filters) and self.only is None
        )

    def choosing(self, **choices: Any) -> "Recipe":
        return self._replace(given=FrozenMap({**self.given, **choices}))

    def speaking(self, language: str | None) -> "Recipe":
        """This recipe for one language. With a filter, the level is by default the lowest."""
        compiler = self.compiler.for_language(language)
        if misfit := self.misfit(compiler, language or "this program"):
            raise Refusal(misfit)
        levels = compiler.choices.get("level") if self.filters else None
        given = {"level": min(levels), **self.given} if levels else self.given
        return self._replace(compiler=compiler, given=FrozenMap(given))

    @property
    def implied_language(self) -> str | None:
        """The language of a branch, if the flags ask for a filter or a target that only it has."""
        branches, target = self.compiler.branches.items(), self.given.get("target")
        if self.filters or (target and target not in self.compiler.targets):
            return next(
                (x for x, each in branches if each.filter_suffix or target in each.targets), None
            )
        return None

    def misfit(self, compiler: Description, language: str = "") -> str | None:
        """Why the flags do not suit a description, or `None` if they do."""
        if self.filters and not compiler.filter_suffix:
            return f"a filter takes only {self.implied_language}, not {language}"
        others = self.compiler.every_choice()
        for key, value in self.given.items():
            if key in others and key not in compiler.choices:
                return f"{language} has no {key}"
            if value in others.get(key, ()) and value not in compiler.choices[key]:
                known = ", ".join(map(str, compiler.choices[key]))
                return f"the {key} {value} cannot take {language}; choose from {known}"
        return None

    def build(self) -> Pipeline:
        """The pipeline for source text. Mistakes raise `SchemaError`."""
        return self.whole() if self.only is None else among_required(self.only, self.whole())[0]

    def whole(self) -> Pipeline:
        """Put the filters first. Apply the plugins, then the settings, then the skips."""
        passes = own = self.compiler.pipeline(**self.given)
        if self.filters:
            from stagewise.tools.driver.filters import filter_passes

            passes = passes._insert(0, filter_passes(self.filters, self.compiler, self.patience))
        for path in self.plugins:
            passes = _fitted(self._plugged(path, passes), self.config)
            self._check_end(path, passes, own[-1])
        for setting in self.settings:
            passes = apply_setting(setting, passes)
        skipped = [place for name in self.skip for place in places_of(name, passes)]
        for each in [passes[name] for name in skipped if name in passes]:
            if not each.optional and each.name in own:
                optional = dict.fromkeys(base_name(p) for p in passes if p.optional)
                others = f"the optional ones are {', '.join(optional)}" if optional else ""
                raise SchemaError(
                    f"{each.name} is required; {others or 'no pass here is optional'}"
                )
        passes = leaving_out(passes, skipped) if skipped else passes
        if not len(passes):
            raise SchemaError("no pass is left in the pipeline")
        passes._require_finished()
        return passes

    def flags(self) -> list[str]:
        """The arguments of the command that mean this recipe."""
        words: list[str] = []
        for key, value in self.choices.items():
            words += [f"-O{value}"] if key == "level" else [flag_of(key), value]
        words += ["--passes", ",".join(self.only)] if self.only else []
        words += ["--patience", f"{self.patience:g}"] if self.filters and self.patience else []
        words += [word for each in self.filters for word in ("--filter", each)]
        repeated = {"--plugin": self.plugins, "--skip": self.skip, "--set": self.settings}
        return words + [w for flag, values in repeated.items() for v in values for w in (flag, v)]

    def level_hint(self, is_wanted: Callable[[Language], bool]) -> str:
        """The end of a message about a missing stage: another level that has it, or nothing."""
        for level in sorted(self.compiler.choices.get("level", ())):
            with contextlib.suppress(SchemaError, TargetError):  # it may not suit the other choices
                stages = stages_of(self.compiler.pipeline(**{**self.given, "level": level}))
                if level != self.choices["level"] and any(map(is_wanted, stages)):
                    return f"; level {level} (-O{level}) has it"
        return ""

    def _plugged(self, path: str, passes: Pipeline) -> Pipeline:
        if suffix_of(path) != ".rules":
            return apply_plugin(path, passes, self.config)
        from stagewise.tools.driver.rule_files import with_rules

        return with_rules(path, passes, self.level_hint)

    def _check_end(self, path: str, passes: Pipeline, assembler: Pass) -> None:
        """A binary file holds what one pass gives, so that pass must stay the last."""
        if all(each.assembly for each in self.compiler.target(self.target).formats):
            return
        if not (len(passes) and base_name(passes[-1]) == base_name(assembler)):
            raise SchemaError(f"the pipeline of {path} must end in {assembler.name}")
        last = passes[-1].target
        if not (last.interpreter or self.compiler.target_for(last, self.target)):
            problem = f"ends in {last.name}, which has no interpreter"
            raise SchemaError(f"the pipeline of {path} {problem}")


def flag_of(choice: str) -> str:
    return f"--{choice.replace('_', '-')}"


def apply_setting(setting: str, passes: Pipeline) -> Pipeline:
    key, equals, text = setting.partition("=")
    name, dot, option = key.rpartition(".")
    if not (equals and dot):
        raise SchemaError(f"write a setting as PASS.OPTION=VALUE, not {setting!r}")
    for each in occurrences(name, passes):
        passes = passes.replace(each.name, _configured(each, option.replace("-", "_"), text))
    return passes


def _configured(placed: Pass, option: str, text: str) -> Pass:
    """The pass with an option set from text.

    The text `1` could be a number or a string, so each reading is tried until the option's type
    accepts one.
    """
    words = {"true": True, "false": False, "none": None}
    readings: list[Any] = [words[text.lower()]] if text.lower() in words else []
    for number in (int, float):
        with contextlib.suppress(ValueError):
            readings.append(number(text))
    if isinstance(default := placed.options.get(option), enum.Enum):
        readings += [member for member in type(default) if member.name.lower() == text.lower()]
    for value in readings:
        with contextlib.suppress(SchemaError):
            return placed.configure(**{option: value})
    return placed.configure(**{option: text})


def _fitted(passes: Pipeline, config: Any) -> Pipeline:
    """Give a plugin's rules each option that `config` also has, such as the target's arithmetic."""
    for each in [each for each in passes if each.rules and not each._trusted]:
        options = {key: getattr(config, key, value) for key, value in each.options.items()}
        if options != each.options:
            passes = passes.configure(each.name, **options)
    return passes


def apply_plugin(path: str, passes: Pipeline, config: Any) -> Pipeline:
    """Run a file, and give the pipeline to its function `plugin`. It may import its neighbours."""
    with open(path, "rb") as file:  # so that a folder or a missing file is reported as one
        if b"\0" in file.read(4096):
            raise SchemaError(f"{path} is not Python source; save it as UTF-8")
    folder = os.path.dirname(os.path.abspath(path))
    sys.path.append(folder)
    try:
        plugin = runpy.run_path(path, run_name="stagewise_plugin").get("plugin")
        if not callable(plugin):
            raise SchemaError(f"{path} defines no function plugin(pipeline, config)")
        try:
            signature(plugin).bind(passes, config)
        except TypeError:
            raise SchemaError(f"plugin() in {path} must take (pipeline, config)") from None
        result = plugin(passes, config)
    except SyntaxError as error:
        if suffix_of(path) == ".py" or error.filename != path:
            raise
        kinds = "a plugin is Python source, or a file of rules whose name ends in .rules"
        raise SchemaError(f"{path}:{error.lineno} is not Python ({error.msg}); {kinds}") from None
    finally:
        sys.path.remove(folder)
    if not isinstance(result, Pipeline):
        raise SchemaError(f"plugin() in {path} must return a Pipeline, not {type(result).__name__}")
    return result
