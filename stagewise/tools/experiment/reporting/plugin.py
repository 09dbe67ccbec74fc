"""`searched.py`: the pipeline that a search found, as the text of a plugin."""

import enum
import textwrap

from stagewise.framework import Pass
from stagewise.tools.driver.pipelines import places_of
from stagewise.tools.driver.recipe import Recipe

# A line may break only between names, since each is a string literal.
_ROW = textwrap.TextWrapper(
    96, subsequent_indent=" " * 8, break_long_words=False, break_on_hyphens=False
)

PLUGIN = '''\
"""The pipeline that a search found{flags}.{needs}"""

from stagewise import Pipeline

# The optional passes that follow each required one, in order.
AFTER = {{
{table}}}


def plugin(pipeline, config):
{changes}    passes = [pipeline[name] for name in AFTER.get("", [])]
    for each in pipeline:
        if not each.optional:
            passes += [each, *(pipeline[name] for name in AFTER.get(each.name, []))]
    return Pipeline(*passes)
'''


def as_plugin(order: list[Pass], recipe: Recipe) -> str:
    """A plugin that, after the recipe's own plugins, gives the passes in `order`."""
    after: dict[str, list[str]] = {}
    required = ""
    for each in order:
        if each.optional:
            after.setdefault(required, []).append(each.name)
        else:
            required = each.name
    table = "".join(_ROW.fill(f"    {name!r}: {names!r},") + "\n" for name, names in after.items())
    needs = "\n\nGive it after the plugins of that study.\n" * bool(recipe.plugins)
    needs += "\n\nGive it with the filters of that study.\n" * bool(recipe.filters)
    changes = "".join(f"    pipeline = pipeline.{call}\n" for call in _changes(recipe))
    flags = " ".join(Recipe(recipe.compiler, recipe.given).flags())
    return PLUGIN.format(flags=flags and f" for {flags}", needs=needs, table=table, changes=changes)


def _changes(recipe: Recipe) -> list[str]:
    """The recipe's settings and skips as calls, since the command applies those after plugins."""
    before = recipe._replace(settings=(), skip=()).build()
    after = recipe._replace(skip=()).build()
    calls = []
    for old, new in zip(before, after, strict=True):
        for option, value in new.options.items():
            if value != old.options[option]:
                text = repr(value)
                if isinstance(value, enum.Enum):
                    text = f"type(pipeline[{new.name!r}].options[{option!r}]).{value.name}"
                calls.append(f"configure({new.name!r}, {option}={text})")
    skipped = [repr(place) for name in recipe.skip for place in places_of(name, after)]
    return calls + [f"without({', '.join(skipped)})"] * bool(skipped)
