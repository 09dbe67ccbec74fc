"""Flat to a WebAssembly module."""
