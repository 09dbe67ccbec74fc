"""Flat to SF4."""
