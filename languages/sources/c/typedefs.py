"""Which names are types, at the point that the parser has reached."""

TYPE = "TYPEID"  # pycparser's kind of token for the name of a typedef


class Typedefs:
    """Tracks only the names that some typedef has declared, so a file with none pays nothing."""

    def __init__(self) -> None:
        self.meanings: dict[str, list[bool]] = {}  # whether each is a type, innermost last
        self._scopes: list[list[str]] = [[]]

    def is_type(self, name: str) -> bool:
        return self.meanings.get(name, [False])[-1]

    def declare(self, name: str, *, is_type: bool) -> None:
        if is_type or name in self.meanings:
            self.meanings.setdefault(name, [False]).append(is_type)
            self._scopes[-1].append(name)

    def open(self) -> None:
        self._scopes.append([])

    def close(self) -> None:
        for name in self._scopes.pop():
            self.meanings[name].pop()
