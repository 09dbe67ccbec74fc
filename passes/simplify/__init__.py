"""Core to Core: the improvements that need to see only a node and its children."""
