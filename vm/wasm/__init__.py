"""Runs a WebAssembly module in this process, by wasmtime."""
