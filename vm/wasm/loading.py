"""Reads a saved module."""

from stagewise import SourceError
from stagewise.languages.targets.wasm.artifact import HEADER, Binary, is_intact
from stagewise.languages.targets.wasm.wasi import FORMAT, MEMORY, SIGNATURES, START, WASI


def load(data: bytes) -> Binary:
    """`SourceError` unless it is a whole module that we compiled, or that our text gave."""
    import wasmtime  # slow to load

    from stagewise.vm.wasm.engine import new_engine

    binary = Binary(data)
    if not data.startswith(HEADER):
        raise SourceError("this is not a WebAssembly module")
    if FORMAT.encode() not in data:  # a large module of another maker is slow to compile
        raise SourceError("the module is damaged, or this version of stagewise did not make it")
    if not is_intact(binary):
        raise SourceError("the module is damaged: its checksum does not match")
    try:
        module = wasmtime.Module(new_engine(quick=True), data)
    except wasmtime.WasmtimeError as error:
        raise SourceError(f"the module is damaged: {str(error).splitlines()[-1].strip()}") from None
    exports = {each.name: each.type for each in module.exports}
    start = exports.get(START)
    if not (
        FORMAT in exports
        and isinstance(exports.get(MEMORY), wasmtime.MemoryType)
        and isinstance(start, wasmtime.FuncType)
        and not start.params
        and all(each.module == WASI and each.name in SIGNATURES for each in module.imports)
    ):
        raise SourceError("the module is damaged, or this version of stagewise did not make it")
    return binary
