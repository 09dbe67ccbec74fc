"""The file that `-o` names."""

import argparse
import os
import sys

from stagewise.cli.failures import Refusal
from stagewise.compiler.choices import language_of
from stagewise.files import replace_file


def check_output(path: str) -> None:
    if path.endswith(("/", os.sep)):
        raise Refusal(f"{path} names a folder; give -o the name of a file")
    if language_of(path):
        raise Refusal(f"{path} has the extension of a source file, so it is not written")


def write_output(path: str, data: bytes, arguments: argparse.Namespace) -> None:
    if path == "-":
        sys.stdout.buffer.write(data)
    else:
        replace_file(path, data, sources=[arguments.file, *arguments.plugin])
