"""Random programs as source text: a writer for each language, on one base."""

import random

from stagewise.testing.writers.base import Writer
from stagewise.testing.writers.c import CWriter
from stagewise.testing.writers.csc488 import Csc488Writer
from stagewise.testing.writers.large import LargeWriter
from stagewise.testing.writers.toy import ToyWriter
from stagewise.testing.writers.while_ import WhileWriter

WRITERS: dict[str, type[Writer]] = {
    "while": WhileWriter,
    "toy": ToyWriter,
    "csc488": Csc488Writer,
    "c": CWriter,
}

LARGE = 1000  # the size from which a Toy program passes one of a target's limits

# Enough input for most programs that read. With less, they trap, which is an outcome too.
INPUT = "3 -7 0 1 12 +5 100 -1 2 9 41 -100 8 6 4 1 0 77 -2 5"


def write_program(language: str, seed: int, size: int, small: bool = False) -> str:
    """A valid program that ends, of about `size` statements. If `small`, it fits 16-bit words."""
    if language == "toy" and size >= LARGE and not small:
        return LargeWriter(random.Random(seed), 8, small).program()
    return WRITERS[language](random.Random(seed), size, small).program()
