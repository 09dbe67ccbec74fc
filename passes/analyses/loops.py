"""Natural loops, of a graph from `control_flow` as of any other."""

from stagewise.graphs import Loops

__all__ = ["Loops"]
