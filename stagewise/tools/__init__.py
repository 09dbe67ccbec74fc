"""The tools that any compiler gets. They know no language."""
