"""A pipeline as the command line describes it: plain data, from which any process can build it."""

import contextlib
import enum
import os
import runpy
import sys
from typing import Any, NamedTuple

from stagewise import Pass, Pipeline, SchemaError
from stagewise.compiler.pipelines import pipeline
from stagewise.framework.nodes.annotations import signature
from stagewise.framework.nodes.errors import suggestion
from stagewise.framework.passes.passes import base_name
from stagewise.languages.targets import Artifact
from stagewise.passes.config import Config


class Recipe(NamedTuple):
    config: Config
    plugins: tuple[str, ...] = ()  # paths
    skip: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()  # each PASS.OPTION=VALUE

    def build(self) -> Pipeline:
        """Apply the plugins, then the settings, then the skips. Mistakes raise `SchemaError`."""
        passes = built_in = pipeline(*self.config)
        for path in self.plugins:
            passes = apply_plugin(path, passes, self.config)
        for setting in self.settings:
            passes = apply_setting(setting, passes)
        skipped = [each for name in self.skip for each in occurrences(name, passes)]
        for each in skipped:
            if not each.optional and each.name in built_in:
                optional = dict.fromkeys(base_name(p) for p in passes if p.optional)
                others = f"the optional ones are {', '.join(optional)}" if optional else ""
                raise SchemaError(
                    f"{each.name} is required; {others or 'no pass here is optional'}"
                )
        return passes.without(*(each.name for each in skipped)) if skipped else passes

    def flags(self) -> list[str]:
        """The arguments of the command that mean this recipe."""
        target, level, scheme = self.config
        repeated = {"--plugin": self.plugins, "--skip": self.skip, "--set": self.settings}
        rest = [word for flag, values in repeated.items() for v in values for word in (flag, v)]
        return ["--target", target, f"-O{level}", "--scheme", scheme, *rest]


def occurrences(name: str, passes: Pipeline) -> list[Pass]:
    """`fold` means that pass wherever it stands; `fold#1` and `fold#2` mean one place each."""
    places = [each for each in passes if name in (base_name(each), each.name, f"{each.name}#1")]
    if not places:
        hint = suggestion(name, [each.name for each in passes])
        hint = hint or " at this target and level; `stagewise passes` lists them"
        raise SchemaError(f"there is no pass {name!r}{hint}")
    return places


def apply_setting(setting: str, passes: Pipeline) -> Pipeline:
    key, equals, text = setting.partition("=")
    name, dot, option = key.rpartition(".")
    if not (equals and dot):
        raise SchemaError(f"write a setting as PASS.OPTION=VALUE, not {setting!r}")
    for each in occurrences(name, passes):
        passes = passes.replace(each.name, _configured(each, option.replace("-", "_"), text))
    return passes


def _configured(placed: Pass, option: str, text: str) -> Pass:
    """The option's type decides which reading of the text is meant."""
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


def apply_plugin(path: str, passes: Pipeline, config: Config) -> Pipeline:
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
    finally:
        sys.path.remove(folder)
    if not isinstance(result, Pipeline):
        raise SchemaError(f"plugin() in {path} must return a Pipeline, not {type(result).__name__}")
    if not (len(result) and base_name(result[-1]) == "assemble"):
        raise SchemaError(f"the pipeline of {path} must end in assemble")
    last = result[-1].target
    if not (last.interpreter or issubclass(last.entry, Artifact)):
        raise SchemaError(f"the pipeline of {path} ends in {last.name}, which has no interpreter")
    return result
