"""Linear to the words of the CSC488 machine."""
