"""What decides which passes run."""

from typing import NamedTuple

from stagewise.languages.operators import Arithmetic


class Config(NamedTuple):
    """A target, a level of optimisation, and a scheme for conditions."""

    target: str
    level: int
    scheme: str

    @property
    def arithmetic(self) -> Arithmetic:
        return "trap16" if self.target == "csc488" else "wrap32"

    @property
    def has_display(self) -> bool:
        """Whether the machine itself finds the variables of enclosing procedures."""
        return self.target == "csc488"
