"""The stages of the compiler, their interpreters, and the source languages."""
