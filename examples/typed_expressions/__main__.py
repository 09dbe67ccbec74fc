"""The compiler's command: `python -m examples.typed_expressions --help`."""

from . import compiler

compiler.main()
