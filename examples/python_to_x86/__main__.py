"""Compile a program, link it with gcc and run it on some integers."""

import argparse
import shutil
import sys

from stagewise import SourceError

from . import assembly, pipeline, read, run_natively

parser = argparse.ArgumentParser(prog="python -m examples.python_to_x86", description=__doc__)
parser.add_argument("file", type=argparse.FileType(errors="replace"))
parser.add_argument("inputs", nargs="*", type=int)
parser.add_argument("-S", action="store_true", help="print the assembly instead")
arguments = parser.parse_args()

try:
    code = pipeline(read(arguments.file.read()))
except SourceError as error:
    sys.exit(f"{arguments.file.name}:{error}")
if arguments.S:
    print(assembly(code))
elif shutil.which("gcc"):
    print(*run_natively(code, *arguments.inputs), sep="\n")
else:
    sys.exit("gcc is not installed; -S prints the assembly")
