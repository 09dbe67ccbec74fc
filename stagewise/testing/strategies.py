"""A Hypothesis strategy for whole programs."""

from typing import TYPE_CHECKING

from hypothesis import strategies as st

from stagewise.tools.driver.parts import chosen

if TYPE_CHECKING:
    from stagewise.languages.syntax import Program


def programs(
    language: str | None = None, *, size: int = 20, small: bool = False
) -> st.SearchStrategy["Program"]:
    """Programs that end, as `read` returns them, in one source language or in all.

    They have up to about `size` statements. If `small`, their values fit the CSC488 machine.
    """
    from stagewise.compiler import read
    from stagewise.compiler.sources import LANGUAGES
    from stagewise.compiler.writers import write_program

    def program(size: int, language: str, seed: int) -> "Program":
        return read(write_program(language, seed, size, small), language)

    languages = [chosen("language", language, LANGUAGES)] if language else list(LANGUAGES)
    seeds = st.integers(0, 2**32)
    return st.builds(program, st.integers(1, size), st.sampled_from(languages), seeds)
