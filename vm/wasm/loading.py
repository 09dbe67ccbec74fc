"""Reads a saved module."""

from stagewise import SourceError
from stagewise.languages.outcome import TargetError
from stagewise.languages.targets.wasm.artifact import HEADER, Binary, is_intact
from stagewise.languages.targets.wasm.wasi import FORMAT, MEMORY, SIGNATURES, START, WASI


def load(data: bytes) -> Binary:
    """Raise `SourceError` unless the module is intact and ours, or assembled from our `.wat`."""
    binary = Binary(data)
    if not data.startswith(HEADER):
        raise SourceError("this is not a WebAssembly module")
    if FORMAT.encode() not in data:  # refuse a foreign module before the slow work of compiling it
        raise SourceError("the module is damaged, or this version of stagewise did not make it")
    if not is_intact(binary):
        raise SourceError("the module is damaged: its checksum does not match")
    if reason := fault_in(binary):
        raise SourceError(f"the module is damaged: {reason}")
    return binary


def fault_in(binary: Binary) -> str | None:
    """Why the module does not validate, or does not fit its host."""
    import wasmtime  # slow to load

    from stagewise.vm.wasm.engine import new_engine

    engine = new_engine(quick=True)
    try:
        wasmtime.Module.validate(engine, binary.code)
    except wasmtime.WasmtimeError as error:
        return str(error).splitlines()[-1].strip()
    try:
        module = wasmtime.Module(engine, binary.code)
    except wasmtime.WasmtimeError as error:
        raise cannot_run(error) from None

    def signature(of: object) -> tuple[int, int] | None:
        if not isinstance(of, wasmtime.FuncType) or {*map(str, of.params + of.results)} - {"i32"}:
            return None
        return len(of.params), len(of.results)

    for each in module.imports:
        if each.module != WASI or (each.name, signature(each.type)) not in SIGNATURES.items():
            return (
                f"it imports {each.module}.{each.name}, which the host does not have in that form"
            )
    exports = {each.name: each.type for each in module.exports}
    if not (
        FORMAT in exports
        and isinstance(exports.get(MEMORY), wasmtime.MemoryType)
        and signature(exports.get(START)) == (0, 0)
    ):
        return "it lacks an export, or this version of stagewise did not make it"
    return None


def cannot_run(error: Exception) -> TargetError:
    return TargetError(f"wasmtime cannot run the module: {' '.join(str(error).split())}")
