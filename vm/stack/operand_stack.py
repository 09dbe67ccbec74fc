"""The operand stack of a block while it is translated. At run time there is none."""

from collections.abc import Callable

from stagewise.vm.expressions import Value, word

_DEEPEST = 12  # operators in one Python expression; the parser takes only 200 parentheses


class OperandStack:
    """A stack of Python expressions: `load x; push 1; add` leaves `(s0 + 1)`, and emits nothing.

    A value stays an expression until a write could change it, or it grows too deep. Then it is
    settled: the value at height k goes into the local `tk`. It mentions no `tj` with j < k, so
    assigning from the bottom up overwrites nothing that is still needed.
    """

    def __init__(self, emit: Callable[[str], None]) -> None:
        self._emit = emit
        self._values: list[Value] = []
        self._settled = 0

    def push(self, value: Value) -> None:
        self._values.append(value)
        if value.depth > _DEEPEST:
            self.settle()

    def push_now(self, text: str) -> str:
        """Evaluate something that has an effect. Gives the name of the local that holds it."""
        self.settle()
        local = f"t{len(self._values)}"
        self._emit(f"{local} = {text}")
        self.push(Value(local))
        return local

    def pop(self, count: int) -> list[Value]:
        """The top values, lowest first."""
        height = len(self._values) - count
        popped, self._values[height:] = self._values[height:], []
        self._settled = min(self._settled, height)
        return popped

    def pop_words(self, count: int) -> list[str]:
        return [word(value).text for value in self.pop(count)]

    def pop_cheap(self, count: int) -> list[Value]:
        """Pop values, each wrapped to a word and simple enough to be written twice."""
        words = [word(value) for value in self.pop(count)]
        self._values += words
        if any(value.depth for value in words):
            self.settle()
        return self.pop(count)

    def peek(self, below: int) -> Value:
        return self._values[-1 - below]

    def settle(self) -> None:
        for height in range(self._settled, len(self._values)):
            (text, low, high, _), local = self._values[height], f"t{height}"
            if text != local and not text.isdecimal():
                self._emit(f"{local} = {text}")
                self._values[height] = Value(local, low, high)
        self._settled = len(self._values)
