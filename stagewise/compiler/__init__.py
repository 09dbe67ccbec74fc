"""The compiler: WHILE, Toy, CSC488 and C, to five machines."""

from stagewise import LimitError, SourceError
from stagewise.checking.verdict import Verdict
from stagewise.compiler.checking import check, shrink
from stagewise.compiler.pipelines import compile, pipeline
from stagewise.compiler.running import execute, interpret
from stagewise.compiler.sources import read, show
from stagewise.languages.outcome import Outcome, TargetError
from stagewise.passes.config import Config

__all__ = [
    "Config", "LimitError", "Outcome", "SourceError", "TargetError", "Verdict",
    "check", "compile", "execute", "interpret", "pipeline", "read", "show", "shrink",
]  # fmt: skip
