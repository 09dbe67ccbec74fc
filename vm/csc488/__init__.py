"""The CSC488 simulator."""
