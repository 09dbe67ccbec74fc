"""The listings in docs/schemes.md are what the compiler writes."""

import re
from itertools import zip_longest
from pathlib import Path

from tests.passes.control.listing import SCHEMES, STRATEGIES, core, listing, lowering

PAGE = Path(__file__).parents[3] / "docs" / "schemes.md"


def side_by_side(source, pipelines):
    columns = []
    for title, pipeline in pipelines.items():
        lines = listing(pipeline(core(source)).procedures[0])
        lines = [line if line.endswith(":") else f"  {line}" for line in lines]
        width = max(map(len, lines)) + 2
        columns.append(([title, "-" * (width - 2), *lines], width))
    rows = zip_longest(*(lines for lines, _ in columns), fillvalue="")
    widths = [width for _, width in columns]
    return "".join("".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)


def four_schemes(source):
    return side_by_side(source, {scheme: lowering(scheme) for scheme in SCHEMES})


def searches(source, strategies):
    ways = {way: lowering().configure("lower-case", strategy=way) for way in strategies}
    return side_by_side(source, ways)


def test_each_listing_on_the_page_is_the_code_for_the_program_above_it():
    page = PAGE.read_text(encoding="utf-8")
    conditions, choice = re.findall(r"```toy\n(.*?)```", page, re.DOTALL)
    shown = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    *narrow, wide = STRATEGIES
    assert shown == [four_schemes(conditions), searches(choice, narrow), searches(choice, [wide])]
