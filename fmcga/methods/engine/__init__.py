"""What drives every method: the loop, the state of a run, and the counted objective."""
