"""One self-contained page that shows a program at every stage."""

from stagewise.tools.explore.page import explore

__all__ = ["explore"]
