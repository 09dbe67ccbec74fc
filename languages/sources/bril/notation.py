"""Bril's text as the notation of a stage.

It is not built with `Notation`, which would put quotes around a variable named like a keyword, such
as `ret`.
"""

import re
from contextlib import suppress

from stagewise import Node
from stagewise.framework.nodes import printer
from stagewise.framework.stages.parser import Parser
from stagewise.languages.bril import syntax as b
from stagewise.languages.sources.bril.printer import lines
from stagewise.languages.sources.bril.reader import read
from stagewise.languages.sources.bril.spelling import NAME, names_in
from stagewise.languages.targets.bril import Executable


class _Text:
    def _lines(self, tree: Node, entry: type[Node] | None = None) -> list[printer.Line]:
        """Bril's text or, for a tree that it cannot spell, the generic dump (format 1)."""
        with suppress(ValueError, TypeError):
            inner = tree.program if isinstance(tree, Executable) else tree
            if all(map(NAME.fullmatch, names_in(inner))) and (found := [*lines(inner)]):
                return found
        return printer.lines(tree)

    def _read(self, parser: Parser) -> b.Program | Executable:
        program = read(re.sub(r"(?m)^;.*", "", parser.text))  # a dump's own comments
        return Executable(program) if parser.language.entry is Executable else program


TEXT = _Text()
