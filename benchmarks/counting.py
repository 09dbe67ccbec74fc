"""What it costs to count Bril's instructions on Wasm, on programs of our own."""

from functools import partial
from pathlib import Path

from benchmarks.harness import Contestant, Figures, Row, race
from benchmarks.level_3 import BRIL, TIMED
from stagewise.compiler import execute, pipeline, read, with_instruction_counter

HARD = Path(__file__).with_name("counted")  # programs that do little but loop and call
ARGS = {HARD / "spin.bril": "500000000", HARD / "fibonacci.bril": "38"}
ARGS |= {BRIL / f"{name}.bril": argument for name, argument in TIMED.items()}
ROUNDS = 3


def timed(path: Path, level: int) -> Figures:
    """Both times include wasmtime's own compiling of the module."""
    program = read(path.read_text("utf-8"), "bril")
    plain = pipeline("wasm", level, language="bril")
    ours, peer = (
        Contestant(partial(execute, args=[ARGS[path]]), partial(passes, program))
        for passes in (with_instruction_counter(plain), plain)
    )
    return race(ours, peer, peer.run(peer.prepare()), ROUNDS)


def worst(level: int) -> Figures:
    return max([timed(path, level) for path in ARGS], key=lambda each: each.product / each.peer)


ROWS = [Row(f"counted-O{n}-worst", "plain wasm", partial(worst, n), at_most=2) for n in (0, 3)]
