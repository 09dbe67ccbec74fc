"""WebAssembly: a WASI command, run in this process by wasmtime."""

from stagewise.compiler.targets import Target
from stagewise.languages.targets.wasm.text import wat
from stagewise.vm.wasm.loading import load
from stagewise.vm.wasm.runner import run

TARGET = Target(
    run=run,
    save=lambda binary, name: binary.code,
    listing=lambda module, binary, name: wat(module),
    load=load,
)
