"""Flat to a class file."""
