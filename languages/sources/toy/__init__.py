"""Toy: procedures, addresses, and every kind of loop. `docs/languages/toy.md` defines it."""
