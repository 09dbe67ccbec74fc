"""The types of C that the reader knows."""

from math import prod
from typing import Literal, NamedTuple

Scalar = Literal["int", "bool", "void"]


class Object(NamedTuple):
    """A scalar, or an array of them. A first size of 0 means unknown, as in `int a[]`."""

    sizes: tuple[int, ...] = ()
    scalar: Scalar = "int"
    const: bool = False

    def __str__(self) -> str:
        sizes = "".join(f"[{size or ''}]" for size in self.sizes)
        return "const " * self.const + self.scalar + sizes

    def size(self) -> int:
        """The object's size in bytes, as `sizeof` gives it."""
        return prod(self.sizes) * (1 if self.scalar == "bool" else 4)

    def as_parameter(self) -> "Object":
        """The type as a caller must match it: without `const`, and without its first size."""
        return Object(self.sizes and (0, *self.sizes[1:]), self.scalar)


INT, BOOL, VOID = Object(), Object((), "bool"), Object((), "void")


class Function(NamedTuple):
    params: tuple[Object, ...] | None  # None for `puts`, `printf` and `scanf`
    result: Object = INT

    def __str__(self) -> str:
        params = "a string" if self.params is None else ", ".join(map(str, self.params))
        return f"{self.result}({params or 'void'})"


def composite(old: Object | Function, new: Object | Function) -> Object | Function | None:
    """The type that two declarations of one name give together, if they agree."""
    if isinstance(old, Object) and isinstance(new, Object) and old.sizes and new.sizes:
        size = old.sizes[0] or new.sizes[0]
        old, new = (x._replace(sizes=(x.sizes[0] or size, *x.sizes[1:])) for x in (old, new))
    return old if old == new else None
