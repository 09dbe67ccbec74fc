"""Checking and shrinking a compiler's programs, by its law and within its source languages."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from stagewise.framework import Language, Node, Pipeline, SourceError
from stagewise.tools.checking.inquiry import inquire
from stagewise.tools.checking.law import Law
from stagewise.tools.checking.shrinking import shrink_fault
from stagewise.tools.checking.verdict import Verdict
from stagewise.tools.driver.description import Description


class Checker(NamedTuple):
    compiler: Description
    passes: Pipeline
    stdin: str
    steps: int  # a program that takes more is undecided
    patience: float | None  # a pass that takes more seconds is blamed

    def check(self, tree: Node) -> Verdict:
        return inquire(self._law(tree), tree, self.passes)

    def shrink(self, tree: Node, language: str | None = None) -> tuple[Any, Verdict]:
        """It stays within `language`, which by default is the first that can express the tree."""
        if (verdict := self.check(tree)).status != "wrong":
            return tree, verdict
        tidy = partial(self._read_back, language=self.language_for(tree, language))
        return shrink_fault(self._law(tree), tree, self.passes, verdict, tidy)

    def language_for(self, tree: Node, given: str | None = None) -> str | None:
        """A language in which the tree can be shown, if the passes start from source."""
        if not self.compiler.first_stage() <= self._stage:
            return None
        able = [name for name, frontend in self.compiler.languages.items() if frontend.show]
        if given in able:
            return given
        return next((name for name in able if self._read_back(tree, name) == tree), None)

    def readings(self, tree: Node, first: str) -> Iterator[tuple[str, Node]]:
        """What each language's reader makes of the tree's source, if it has any."""
        if self.compiler.first_stage() <= self._stage:
            for name in dict.fromkeys([first, *self.compiler.languages]):
                if self.compiler.languages[name].show and (read := self._read_back(tree, name)):
                    yield name, read

    def text_of(self, tree: Node, language: str | None) -> str:
        return self.compiler.show(tree, language) if language else self._stage.show(tree)

    @property
    def _stage(self) -> Language:
        return self.passes[0].source

    def _law(self, tree: Node) -> Law:
        law = self.compiler.law(tree, self.passes, self.stdin)
        return replace(law, steps=self.steps, patience=self.patience)

    def _read_back(self, tree: Node, language: str | None) -> Any:
        """The reader is the judge of what is valid. A printer may refuse a tree, too."""
        try:
            if language is None:
                self.compiler.validate(tree)
                return tree
            return self.compiler.read(self.compiler.show(tree, language), language)
        except (SourceError, ValueError, NotImplementedError):
            return None
