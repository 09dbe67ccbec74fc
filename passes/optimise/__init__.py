"""Level 2: the improvements that need an analysis of a whole procedure, or of the program."""
