"""Runs a module, and serves its input and output on the caller's thread."""

import queue
import sys
from typing import TYPE_CHECKING

from stagewise import Meter
from stagewise.languages.console import Console, runner
from stagewise.languages.outcome import ADDRESS, DIVISION, TOO_DEEP, InvalidCode, Trapped
from stagewise.languages.targets.wasm.artifact import Binary, call_lines
from stagewise.languages.targets.wasm.wasi import PROBES, TOTAL, Exit, Host, ProbeMeter
from stagewise.vm.wasm.loading import cannot_run, fault_in

if TYPE_CHECKING:
    from stagewise.vm.wasm.engine import Guest

PATIENCE = 0.02  # seconds between two looks at the clock and at the module's output buffer
GRACE = 1.0  # seconds to wait for an interrupted guest, which cannot stop while it compiles

_KINDS = {
    "STACK_OVERFLOW": TOO_DEEP,
    "MEMORY_OUT_OF_BOUNDS": ADDRESS,
    "INTEGER_DIVISION_BY_ZERO": DIVISION,
}


@runner
def run(binary: Binary, console: Console, meter: Meter) -> int:
    """Run a module. A step is a unit of wasmtime's fuel: an instruction that does some work."""
    try:
        from stagewise.vm.wasm.engine import Guest  # wasmtime is slow to load
    except (ImportError, OSError) as error:
        raise cannot_run(error) from None

    # Checks for an interrupt slow the code down. Ctrl-C needs them only in an interactive Python,
    # since elsewhere it ends the whole process.
    interactive = hasattr(sys, "ps1") or "IPython" in sys.modules
    fuel = None if meter.steps is None else max(meter.steps - meter.used, 0) + 1
    interruptible = interactive or meter.seconds is not None
    guest = Guest(binary.code, fuel, interruptible)
    try:
        _start(guest)
        ending = _serve(guest, console, meter)
    finally:
        guest.release()
        if interruptible and guest.is_alive():
            guest.join(GRACE)
    guest.join()
    if fuel is not None:
        meter.counts["instructions"] = guest.fuel_used
        meter.spend(guest.fuel_used)
    if TOTAL in guest.counters:
        meter.counts["instructions"] = guest.counters[TOTAL][0]
    if isinstance(meter, ProbeMeter):
        meter.probes = guest.counters.get(PROBES, ())
    if isinstance(ending, Trapped):
        raise ending
    if ending is None and guest.failure:
        raise _explained(guest.failure, binary, began=guest.memory is not None)
    return ending.code if ending else 0


def _start(guest: "Guest") -> None:
    try:
        guest.start()
    except RuntimeError as error:  # there is no room for its stack
        raise cannot_run(error) from None


def _serve(guest: "Guest", console: Console, meter: Meter) -> Exit | Trapped | None:
    """Answer the module until it stops, and give the ending that it asked for."""
    host, ending = None, None
    while True:
        try:
            request, heard = guest.requests.get(timeout=PATIENCE), True
        except queue.Empty:
            request, heard = None, False
        if host is None and guest.memory is not None:
            host = Host(console, guest.memory)
        if host and request:
            name, arguments = request
            try:
                guest.replies.put(getattr(host, name)(*arguments))
            except (Exit, Trapped) as asked:
                ending = asked
                guest.replies.put(0)
        elif host:
            host.drain()
        if heard and request is None:
            return ending
        meter.spend(0)


def _explained(failure: Exception, binary: Binary, began: bool) -> Exception:
    import wasmtime

    if not began and (reason := fault_in(binary)):
        return InvalidCode(f"the module is malformed: {reason}")
    if not began and isinstance(failure, wasmtime.Trap):
        return InvalidCode("the module is malformed: its data lie outside its memory")
    if isinstance(failure, wasmtime.WasmtimeError):
        return cannot_run(failure)
    if not isinstance(failure, wasmtime.Trap) or failure.trap_code is None:
        return failure
    lines, code = call_lines(binary), failure.trap_code.name
    calls = (lines.get(frame.module_offset) for frame in failure.frames)
    line = next(filter(None, calls), None) if code == "STACK_OVERFLOW" else None
    return Trapped(_KINDS.get(code, code.lower().replace("_", " ")), line)
