"""CSC488: two types and nested routines. `docs/languages/csc488.md` defines it."""
