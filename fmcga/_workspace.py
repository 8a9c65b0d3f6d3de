"""The layout of W: nineteen slots of length n, then GD."""

from ._types import Vector

SLOTS = 19  # the report's size; FMCG2 names the first ten and leaves the rest alone


def split(w: Vector, n: int, m: int) -> tuple[Vector, Vector]:
    """Return views of the slots, as the rows of one block, and of GD."""
    return w[: SLOTS * n].reshape(SLOTS, n), w[SLOTS * n : SLOTS * n + m]
