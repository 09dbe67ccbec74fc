"""One folder a source language. Each gives `read(text)` and its inverse, `show(program)`."""
