"""The compiler's command: `python -m examples.python_to_x86 --help`."""

from . import compiler

compiler.main()
