"""Checking passes on generated programs."""
