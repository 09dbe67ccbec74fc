"""C17 cut down to `int`: text -> tokens -> preprocessed tokens -> pycparser's tree -> Surface."""
