"""Checking, blame and shrinking for any stages that have interpreters. It knows no language."""
