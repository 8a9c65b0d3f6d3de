"""Look for a slope, or an entry of a gradient, that differences of F contradict beyond doubt."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .constants import EPSILON
from .derivative import Estimate, differentiate, noise_level
from .types import Vector

FEW = 10  # up to this many entries are compared one by one; more, in two halves
RTOL = 1e-3  # a smaller relative error in a gradient does not mislead a search
DOUBT = 10.0  # a disagreement counts from this many times the estimated error


class Contradiction(NamedTuple):
    entry: int
    given: float
    estimated: float


def find_contradiction(
    fun: Callable[[Vector], float], x: Vector, f: float, g: Vector, tolerance: float
) -> Contradiction | None:
    """Return an entry of g that is wrong by more than the tolerance, if one can be proved so.

    The group that disagrees most is split again, so the calls grow only as log n.
    """
    weights = np.random.default_rng(0).normal(size=len(x))  # so that errors do not cancel
    noise = noise_level(fun, x, f)

    def compare(group: range) -> tuple[float, float, range]:
        part, u = slice(group.start, group.stop), np.zeros_like(x)
        u[part] = weights[part] / np.linalg.norm(weights[part]) * np.sign(weights[group.start])
        rtol = RTOL if len(group) == 1 else 0.0  # large entries must not hide a small one
        excess, found = disagreement(fun, x, f, float(g.dot(u)), u, noise, tolerance, rtol)
        return excess, found.slope, group

    group = range(len(x))
    while True:
        size = 1 if len(group) <= FEW else (len(group) + 1) // 2
        parts = (group[i : i + size] for i in range(0, len(group), size))
        compared = [compare(part) for part in parts]  # `map` would swallow a StopIteration
        excess, slope, group = max(compared, key=lambda one: one[0])
        if not excess:
            return None
        if len(group) == 1:
            return Contradiction(group.start, float(g[group.start]), slope)


def disagreement(
    fun: Callable[[Vector], float],
    x: Vector,
    f: float,
    given: float,
    u: Vector,
    noise: float,
    tolerance: float,
    rtol: float = RTOL,
) -> tuple[float, Estimate]:
    """Return by how much a given slope along a unit vector is surely wrong, and the estimate."""
    size = float(np.hypot.reduce(x * u, initial=0.0))  # the norm, whose square may overflow
    found = differentiate(lambda h: fun(x + h * u), f, size, noise, tolerance / DOUBT, RTOL / DOUBT)
    # The last bit of x alone changes the gradient by the second derivative times that bit.
    error = found.error + DOUBT * EPSILON * size * abs(found.second)
    excess = abs(found.slope - given) - DOUBT * error - tolerance - rtol * abs(given)
    return excess if excess > 0.0 else 0.0, found
