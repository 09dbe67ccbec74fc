"""Random programs as source text: a writer for each language, on one base."""

from random import Random

from stagewise.compiler.writers.base import Writer
from stagewise.compiler.writers.c import CWriter
from stagewise.compiler.writers.csc488 import Csc488Writer
from stagewise.compiler.writers.large import LargeWriter
from stagewise.compiler.writers.ordinary import OrdinaryWriter
from stagewise.compiler.writers.toy import ToyWriter
from stagewise.compiler.writers.while_ import WhileWriter

WRITERS: dict[str, type[Writer]] = {
    "while": WhileWriter,
    "toy": ToyWriter,
    "csc488": Csc488Writer,
    "c": CWriter,
}

LARGE = 1000  # from this size on, a Toy program exceeds one of a target's limits
ORDINARY = 0.35  # the share of C programs that `OrdinaryWriter` writes


def write_program(language: str, seed: int, size: int, small: bool = False) -> str:
    return written(language, Random(seed), size, small)


def written(language: str, random: Random, size: int, small: bool) -> str:
    """A valid program that ends, of about `size` statements. If `small`, it fits 16-bit words."""
    if language == "toy" and size >= LARGE and not small:
        return LargeWriter(random, 8, small).program()
    if language == "c" and random.random() < ORDINARY:
        return OrdinaryWriter(random, size, small).program()
    return WRITERS[language](random, size, small).program()
