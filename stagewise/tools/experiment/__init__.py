"""Studies: programs times pipelines, each count from a run that gave the right answer."""
