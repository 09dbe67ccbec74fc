"""A typed expression language with floats and records, lowered to tuples and exact arithmetic."""

from stagewise import Compiler

from . import generator
from .check_types import check_types
from .fold_constants import fold_constants
from .insert_conversions import insert_conversions
from .lower_records import lower_records
from .reader import read

pipeline = check_types >> insert_conversions >> lower_records >> fold_constants

compiler = Compiler(
    "typed",
    pipeline,
    read=read,
    suffixes=[".txt"],
    generate=generator.function,
    read_input=lambda text: map(float, text.split()),
    generate_input=generator.arguments,
    same=lambda a, b: repr(a) == repr(b),  # as text, 0.0 is not -0.0, and NaN equals itself
)

__all__ = ["compiler", "pipeline", "read"]
