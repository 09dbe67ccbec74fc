"""Passes from one stage to another, and the traversals that they are made of."""
