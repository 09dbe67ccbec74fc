"""Core to Linear: conditions, choices and loops become labels and jumps."""
