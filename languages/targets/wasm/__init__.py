"""The stages of the WebAssembly back end: Reducible, Structured, Addressed, Instructions, Wasm."""
