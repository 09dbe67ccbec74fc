"""WHILE: global integers, arrays and loops. `docs/languages/while.md` defines it."""
