"""The keys that a study may have, and the check of each one's value."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from stagewise.framework.nodes.errors import suggestion
from stagewise.tools.driver.description import Description
from stagewise.tools.driver.parts import chosen
from stagewise.tools.experiment.planning.study import Study, metrics_of, plural

VERSION = 1


class BadKey(ValueError):
    """A mistake in a study, and the path of keys that leads to it."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


def study_from(compiler: Description, keys: Mapping[str, Any]) -> Study:
    checked = _table(keys, checks_of(compiler))
    checked.pop("version", None)
    return Study.of(compiler).updated(checked)


Check = Callable[[Any], Any]  # gives the value as `Study` holds it, or raises `ValueError`


def _table(keys: Any, checks: Mapping[str, Check]) -> dict[str, Any]:
    checked = {}
    for key, value in _of(dict, "a table")(keys).items():
        if key not in checks:
            hint = suggestion(key, checks) or f"; the keys are {', '.join(checks)}"
            raise BadKey(f"there is no key {key!r}{hint}", key)
        try:
            checked[key] = checks[key](value)
        except BadKey as error:
            raise BadKey(str(error), key, *error.keys) from None
        except ValueError as error:
            raise BadKey(f"{key}: {error}", key) from None
    return checked


def _of(kind: type, words: str) -> Check:
    def check(value: Any) -> Any:
        if type(value) is not kind:
            raise ValueError(f"expected {words}, not {value!r}")
        return value

    return check


_flag, _whole = _of(bool, "true or false"), _of(int, "a whole number")


def _text(value: Any) -> Any:
    if "\0" in _of(str, "a string")(value):  # No path or command can hold one.
        raise ValueError(f"{value!r} has a null character")
    return value


def _at_least(least: int) -> Check:
    def check(value: Any) -> Any:
        if _whole(value) < least:
            raise ValueError(f"expected at least {least}, not {value}")
        return value

    return check


def _one_of(what: str, known: Collection[Any], kind: Check = _text) -> Check:
    return lambda value: chosen(what, kind(value), known)


def _texts(value: Any) -> list[str]:
    return [_text(each) for each in (value if isinstance(value, list) else [value])]


def _names(value: Any) -> list[str]:
    return [name.strip() for text in _texts(value) for name in text.split(",")]


def _seconds(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < 1e9:
        raise ValueError(f"expected a number of seconds above 0, not {value!r}")
    return float(value)


def _version(value: Any) -> None:
    if _whole(value) != VERSION:
        raise ValueError(f"this study has format {value}; this release reads format {VERSION}")


def _settings(table: Any, prefix: str = "") -> dict[str, list[str]]:
    """TOML reads `unroll.factor = 2` as a table within a table, unless the key is quoted."""
    found: dict[str, list[str]] = {}
    for key, value in _of(dict, "a table of PASS.OPTION = VALUES")(table).items():
        if isinstance(value, dict):
            found |= _settings(value, f"{prefix}{key}.")
        elif value == []:
            raise BadKey(f"{prefix}{key} has no value", key)
        else:
            found[prefix + key] = [*map(str, value if isinstance(value, list) else [value])]
    return found


def _configurations(table: Any, checks: Mapping[str, Check]) -> dict[str, dict[str, Any]]:
    def one(keys: Any) -> dict[str, Any]:
        checked = _table(keys, checks)
        if any(len(values) > 1 for values in checked.get("set", {}).values()):
            raise BadKey("a named configuration gives an option one value", "set")
        return checked

    return _table(table, dict.fromkeys(_of(dict, "a table")(table), one))


def checks_of(compiler: Description) -> dict[str, Check]:
    """The keys of a study."""
    choices = {
        key: _one_of(key, values, _whole if key == "level" else _text)
        for key, values in compiler.every_choice().items()
    }
    varied = {key: check for key, check in choices.items() if key != "target"}
    changes: dict[str, Check] = {"plugins": _texts, "skip": _texts, "set": _settings}
    changes["passes"] = _names
    if any(each.filter_suffix for each in compiler.with_branches()):
        changes["filters"] = _texts
    return {
        "version": _version,
        "programs": _texts,
        **({} if compiler.defines is None else {"defines": _texts}),
        **choices,
        **changes,
        **dict.fromkeys([*map(plural, varied), "ablate", "search"], _flag),
        **dict.fromkeys(("orders", "repeats"), _at_least(0)),
        **dict.fromkeys(("budget", "steps", "jobs"), _at_least(1)),
        **dict.fromkeys(("out", "baseline", "scheduler"), _text),
        "seed": _whole,
        "configurations": lambda table: _configurations(table, varied | changes),
        "metric": _one_of("metric", metrics_of(compiler)),
        "seconds": _seconds,
    }
