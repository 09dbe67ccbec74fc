"""Compile a function, print its last stage, and apply it to some numbers."""

import argparse
import sys

from stagewise import SourceError

from . import pipeline, read
from .interpreter import run

parser = argparse.ArgumentParser(prog="python -m examples.typed_expressions", description=__doc__)
parser.add_argument("file", type=argparse.FileType(errors="replace"))
parser.add_argument("inputs", nargs="*", type=float)
arguments = parser.parse_args()

try:
    function = pipeline(read(arguments.file.read()))
except SourceError as error:
    sys.exit(f"{arguments.file.name}:{error}")
if len(arguments.inputs) != len(function.parameters):
    parser.error(f"the function takes {len(function.parameters)} numbers")
print(pipeline[-1].target.unparse(function))
print(run(function, *arguments.inputs))
