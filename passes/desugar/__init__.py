"""Surface to Core: each piece of sugar is removed by a pass of its own."""
