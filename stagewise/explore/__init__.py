"""One self-contained page that shows a program at every stage."""

from stagewise.explore.page import explore

__all__ = ["explore"]
