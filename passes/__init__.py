"""The passes, one a file, in folders by phase. `order` lists them.

A file whose name starts with `_` is no pass: it holds what the passes of its folder stand on.
"""
