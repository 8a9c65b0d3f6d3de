"""Where a function of the step has its minimum, judged from a few of its points.

Each model is fitted in units in which it starts at 0 with slope -1 and the second point is at 1.
The answer is inf if the model has no minimum, and may be NaN if the data are out of range.
"""

import math
from typing import TypeAlias

Point: TypeAlias = tuple[float, float, float]  # step, value, slope (NaN if not evaluated)


def from_slopes(start: Point, end: Point, noise: float) -> float:
    """Fit a cubic to two values and slopes; only the slopes if the values are noise."""
    (a, fa, sa), (b, fb, sb) = start, end
    span = b - a
    if not -sa * span > 0.0:
        return math.nan
    excess, turn = (fb - fa) / (-sa * span) + 1.0, 1.0 - sb / sa
    if (abs(sa) + abs(sb)) * span <= 100 * noise and fb - fa <= noise:
        return a + span * _cubic(turn / 2.0, 0.0)
    return a + span * _cubic(3.0 * excess - turn, turn - 2.0 * excess)


def from_values(start: Point, end: Point, other: Point | None) -> float:
    """Fit the first point's slope and the values: two by a parabola, three by a cubic or power."""
    a, fa, sa = start
    span = end[0] - a
    fall = -sa * span
    if not fall > 0.0:
        return math.nan
    excess = (end[1] - fa) / fall + 1.0  # over the tangent
    t = 0.0 if other is None else (other[0] - a) / span
    if other is None or not (0.0 < t != 1.0 and math.isfinite(other[1])):
        return a + span * _cubic(excess, 0.0)
    excess_t = (other[1] - fa) / fall + t
    if excess > 0.0 and excess_t > 0.0:
        # On a wall steeper than a parabola, -t + excess*t**power finds the foot in one go.
        power = (math.log(excess_t) - math.log(excess)) / math.log(t)
        if power > 2.0:
            return a + span * math.pow(power * excess, -1.0 / (power - 1.0))
    c3 = (excess_t / t / t - excess) / (t - 1.0)
    return a + span * _cubic(excess - c3, c3)


def _cubic(c2: float, c3: float) -> float:
    """Return the first minimum after 0 of -t + c2*t**2 + c3*t**3."""
    if c3 == 0.0:
        root = 2.0 * c2
    else:
        square = c2 * c2 + 3.0 * c3
        root = c2 + math.sqrt(square) if square >= 0.0 else 0.0
    return 1.0 / root if root > 0.0 else math.inf
