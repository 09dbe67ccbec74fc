"""Linear to Flat: what a call has to itself, beyond its slots, moves into globals."""
