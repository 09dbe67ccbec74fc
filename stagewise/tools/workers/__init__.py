"""Processes that a wrong pass may hang or end, and how code gets to them."""
