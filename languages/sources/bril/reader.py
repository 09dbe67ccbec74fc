"""Reads a Bril program, whether it is text or JSON."""

import re

from stagewise.languages.bril import syntax as b
from stagewise.languages.sources.bril.json_reader import read_json


def read(text: str) -> b.Program:
    if re.match(r"\s*+[{\[]", text):
        return read_json(text)
    from stagewise.languages.sources.bril.text_reader import read_text  # Lark is slow to load

    return read_text(text)
