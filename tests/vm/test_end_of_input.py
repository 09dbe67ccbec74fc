import io

import pytest

from stagewise.compiler import Console, compile, read
from stagewise.compiler.targets import machine_of
from tests.targets import needs_java


class Terminal(io.BytesIO):
    """Its user presses Ctrl-D, and then types on."""

    def __init__(self):
        self.typed = iter([b"a", b"", b"b", b"c"])

    def read1(self, most):
        return next(self.typed, b"")


@pytest.mark.parametrize("target", ["vm", "wasm", "sf4", pytest.param("jvm", marks=needs_java)])
def test_input_that_has_ended_stays_ended(target):
    text = '#include <stdio.h>\nint main() { for (int n = 3; n--;) printf("%d ", getchar()); }'
    artifact = compile(read(text, "c"), target)
    assert machine_of(target)(artifact, Console(Terminal())).stdout == "97 -1 -1 "
