"""Dominators, of a graph from `control_flow` as of any other."""

from stagewise.graphs import Dominators

__all__ = ["Dominators"]
