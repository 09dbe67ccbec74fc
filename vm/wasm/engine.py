"""The thread that compiles and runs one module."""

import os
import platform
import queue
import struct
import threading
from functools import partial
from typing import Any, cast

import wasmtime
from wasmtime import _ffi

from stagewise.languages.targets.wasm.artifact import function_bodies, loop_depths
from stagewise.languages.targets.wasm.wasi import MEMORY, PROBES, SIGNATURES, START, TOTAL

# Bytes of stack: enough for 10,000 nested calls, each with as many live locals as the pass
# spill-slots allows.
STACK = 64 << 20
HOST_STACK = 16 << 20  # more bytes, for calls back into Python
CANCELLED = 11  # WASI's error number
MOST_FUEL = (1 << 63) - 1
LARGE = 1 << 19  # bytes of module, past which the optimising compiler may take minutes
# The optimising compiler is also slow on many loops in one function, and on deeply nested loops.
# Nesting is measured as the sum, over all instructions, of the square of their depth in loops.
MANY_LOOPS = 200
MUCH_NESTING = 1 << 21
LOOP = b"\x03\x40"  # the bytes that start a `loop`
WINCH = 2  # wasmtime's other compiler, which takes linear time

Request = tuple[str, tuple[int, ...]]  # a function of WASI, and its arguments

# Guards two things of the whole process: the size of new stacks, and wasmtime's table of callbacks.
_LOCK = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


class Guest(threading.Thread):
    """The thread that runs a module.

    It does no input or output itself: it puts each call of WASI in `requests`, and awaits a reply.
    Its last request is `None`. Its memory stays valid until `release`.
    """

    def __init__(self, code: bytes, fuel: int | None, interruptible: bool) -> None:
        super().__init__(name="wasm", daemon=True)
        self.requests: queue.SimpleQueue[Request | None] = queue.SimpleQueue()
        self.replies: queue.SimpleQueue[int] = queue.SimpleQueue()
        self.memory: memoryview | None = None
        self.failure: Exception | None = None
        self.fuel_used = 0
        self.counters: dict[str, list[int]] = {}  # each table of counters, by its export's name
        self._code, self._fuel = code, fuel
        self._released = threading.Event()
        self._engine = new_engine(fuel is not None, interruptible, quick=is_large(code))
        self._store = wasmtime.Store(self._engine)
        self._store.set_epoch_deadline(1)

    def start(self) -> None:
        with _LOCK:
            usual = threading.stack_size(STACK + HOST_STACK)
            try:
                super().start()
            finally:
                threading.stack_size(usual)

    def release(self) -> None:
        """End the run: at once if it is interruptible, and otherwise at its next call of WASI."""
        self._engine.increment_epoch()
        self._released.set()
        self.replies.put(CANCELLED)

    def run(self) -> None:
        try:
            self._execute()
        except Exception as error:  # the thread that waits will raise it
            self.failure = error.with_traceback(None)
        self.requests.put(None)
        self._released.wait()
        with _LOCK:
            self._store.close()

    def _execute(self) -> None:
        store, module = self._store, wasmtime.Module(self._engine, self._code)
        with _LOCK:
            imports = [self._function(each.name or "") for each in module.imports]
        fuel = min(self._fuel or 0, MOST_FUEL)
        if self._fuel is not None:
            store.set_fuel(MOST_FUEL)  # setting up the memory may burn fuel, which is not counted
        exports = wasmtime.Instance(store, module, imports).exports(store)
        memory, start = exports[MEMORY], exports[START]
        assert isinstance(memory, wasmtime.Memory) and isinstance(start, wasmtime.Func)
        self.memory = memoryview(memory.get_buffer_ptr(store)).cast("B")
        tables = {
            name: cast(Any, exports[name])(store) for name in (TOTAL, PROBES) if name in exports
        }
        if self._fuel is not None:
            store.set_fuel(fuel)
        try:
            start(store)
        finally:
            self.fuel_used = 0 if self._fuel is None else fuel - store.get_fuel()
            for name, start_of_table in tables.items():
                self.counters[name] = [
                    n for (n,) in struct.iter_unpack("<Q", self.memory[start_of_table:])
                ]

    def _function(self, name: str) -> wasmtime.Func:
        params, results = ([wasmtime.ValType.i32() for _ in range(n)] for n in SIGNATURES[name])
        return wasmtime.Func(
            self._store, wasmtime.FuncType(params, results), partial(self._ask, name)
        )

    def _ask(self, name: str, *arguments: int) -> int | None:
        """Hand a call of WASI to the waiting thread, and give its reply.

        This must not raise, for wasmtime could hand the exception to another thread.
        """
        self.requests.put((name, arguments))
        reply = CANCELLED if self._released.is_set() else self.replies.get()
        return reply if SIGNATURES[name][1] else None


def is_large(code: bytes) -> bool:
    """Whether the optimising compiler could take too long."""
    bodies = list(function_bodies(code))
    if len(code) > LARGE or any(f.count(LOOP) > MANY_LOOPS for f in bodies):
        return True
    if sum(len(f) * f.count(LOOP) ** 2 for f in bodies) <= MUCH_NESTING:
        return False  # this cheap upper bound spares most modules from being decoded
    return sum(depth**2 for f in bodies for depth in loop_depths(f)) > MUCH_NESTING


def new_engine(fuel: bool = False, epochs: bool = False, quick: bool = False) -> wasmtime.Engine:
    """A `quick` engine compiles many times as fast, to slower code."""
    config = wasmtime.Config()
    config.consume_fuel, config.epoch_interruption = fuel, epochs
    config.parallel_compilation = False  # a forked child would wait for its parent's threads
    # wasmtime crashes if its async stack, which has no public setter, is under `max_wasm_stack`.
    _ffi.wasmtime_config_async_stack_size_set(config.ptr(), STACK + HOST_STACK)
    config.max_wasm_stack = STACK
    config.memory_may_move = False  # the host keeps a view of the first page while memory grows
    if quick and platform.machine() in ("x86_64", "AMD64"):
        _ffi.wasmtime_config_strategy_set(config.ptr(), WINCH)
    return wasmtime.Engine(config)
