"""The framework. It knows no concrete language; its public names are those of `stagewise`."""
