"""Passes as users declare and chain them, and the check that a chain fits."""
