"""Programs times pipelines: exact counts, each from a run that gave the right answer."""

from stagewise.experiment.results import read_results
from stagewise.experiment.rows import measure
from stagewise.experiment.summary import gains
from stagewise.experiment.variants import ablations, orders

__all__ = ["ablations", "gains", "measure", "orders", "read_results"]
