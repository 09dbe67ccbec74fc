"""docs/rules.md names only passes and options that exist."""

import re
from pathlib import Path

import pytest

from stagewise.compiler import pipeline
from stagewise.compiler.choices import SCHEMES
from tests.targets import recipe

PAGE = (Path(__file__).parents[1] / "docs/rules.md").read_text()
SECTIONS = {text.partition("\n")[0]: text for text in PAGE.split("\n## ")[1:]}


@pytest.mark.parametrize("heading", SECTIONS)
def test_each_rule_has_a_pass_of_its_target_which_is_starred_if_it_is_optional(heading):
    text = SECTIONS[heading]
    optional = {
        each.name: each.optional
        for target in re.findall(r"--target (\w+)", text)
        for level in (0, 2)
        for scheme in SCHEMES
        for each in pipeline(target, level, scheme)
    }
    cells = [line.split(" | ")[1] for line in text.splitlines() if line.startswith("| ")]
    named = [entry for cell in cells if cell not in ("pass", "---") for entry in cell.split(", ")]
    assert named
    assert set(named) <= {f"`{name}`{' *' * star}" for name, star in optional.items()}


@pytest.mark.parametrize("setting", re.findall(r"--set ([^`]+)", PAGE))
def test_each_setting_is_accepted_and_is_not_the_default(setting):
    name = setting.partition(".")[0]
    changed = recipe("sf4", 1, settings=(setting,)).build()
    assert changed[name].options != pipeline("sf4", 1)[name].options
