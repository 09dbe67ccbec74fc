"""The CSC488 machine, made fast."""
