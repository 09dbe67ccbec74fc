"""One row for each program and pipeline, from a store or from workers."""
