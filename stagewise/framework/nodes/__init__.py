"""Immutable, checked trees: their fields, constructors, equality and text."""
