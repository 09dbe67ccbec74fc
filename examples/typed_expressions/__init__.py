"""A typed expression language with floats and records, lowered to tuples and exact arithmetic."""

from .check_types import check_types
from .fold_constants import fold_constants
from .insert_conversions import insert_conversions
from .lower_records import lower_records
from .reader import read

pipeline = check_types >> insert_conversions >> lower_records >> fold_constants

__all__ = ["pipeline", "read"]
