"""Stages: which trees belong to one, and how to describe it and read its dumps."""
