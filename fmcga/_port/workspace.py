"""The layout of W: nineteen slots of length n, then GD. The report gives only its size."""

from typing import NamedTuple

from .._common.constants import SLOTS
from .._common.types import Vector


class Vectors(NamedTuple):
    """The slots in their order. The last five of the nineteen are not used."""

    x: Vector  # the best point
    g: Vector  # the gradient at x
    g_old: Vector  # the gradient before the last step
    p: Vector  # the direction
    p_prev: Vector  # the direction before it
    q: Vector  # the next direction
    h: Vector  # the first direction of the cycle
    d: Vector  # the last step
    y: Vector  # the change of the gradient over it
    y_prev: Vector  # the change over the step before
    z: Vector  # x - z is where exact searches would have led
    w: Vector  # g - w is the gradient there
    g_star: Vector  # g - w
    point: Vector  # the x that FUNCT and GRAD see, and may overwrite


def split(w: Vector, n: int, m: int) -> tuple[Vector, Vector]:
    """Return views of the slots, as the rows of one block, and of GD."""
    return w[: SLOTS * n].reshape(SLOTS, n), w[SLOTS * n : SLOTS * n + m]


def name_slots(slots: Vector) -> Vectors:
    return Vectors(*slots[: len(Vectors._fields)])
