"""What the page shows last: the assembly text, if the target has a format for it."""

from collections.abc import Iterator, Sequence
from typing import Any

from stagewise.framework import Step, deep
from stagewise.text import decode
from stagewise.tools.driver.parts import Format, offering
from stagewise.tracebacks import described


def assembly(steps: Sequence[Step], formats: Sequence[Format]) -> Iterator[dict[str, Any]]:
    trees = {step.by.name: step.before for step in steps} | {None: steps[-1].after}
    for format_ in formats:
        if format_.assembly and format_.before in trees:
            yield {
                "name": f"assembly {format_.suffix}",
                "stage": "text",
                "rule": "What `compile -S` writes. Its lines are not tied to those of the source.",
                **_written(format_, trees[format_.before]),
            }


def _written(format_: Format, tree: Any) -> dict[str, Any]:
    """A writer that fails does not cost the user the stages."""
    try:
        with deep():
            written = offering(format_.write, tree, name="Main")
        text = decode(written) if isinstance(written, bytes) else written
        return {"rows": [(line, (), ()) for line in text.removesuffix("\n").split("\n")]}
    except Exception as error:
        return {"error": described(error)}
