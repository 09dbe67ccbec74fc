"""Flat to the bytecode of the stack VM."""
