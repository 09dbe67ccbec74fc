"""One self-contained page that shows a program at every stage."""
