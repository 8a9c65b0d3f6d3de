"""Where a function of the step has its minimum, judged from a few of its points.

Each model is fitted in units in which it starts at 0 with slope -1 and the second point is at 1.
The answer is inf if the model has no minimum, and may be NaN if the data are out of range.
"""

import math
from dataclasses import dataclass

CLEAR = 100  # a change in f of this many times its noise is known well enough to fit a model


@dataclass(slots=True)  # quicker to make and to read than a named tuple
class Point:
    step: float
    f: float
    slope: float = math.nan  # until it is evaluated


def from_slopes(start: Point, end: Point, noise: float) -> float:
    """Fit a cubic to two values and slopes; only the slopes if the values are noise."""
    span = end.step - start.step
    fall = -start.slope * span
    if not fall > 0.0:
        return math.nan
    rise = end.f - start.f
    excess, turn = rise / fall + 1.0, 1.0 - end.slope / start.slope
    if (abs(start.slope) + abs(end.slope)) * span <= CLEAR * noise and rise <= noise:
        return start.step + span * _cubic(turn / 2.0, 0.0)
    return start.step + span * _cubic(3.0 * excess - turn, turn - 2.0 * excess)


def from_values(start: Point, end: Point, other: Point | None) -> float:
    """Fit the first point's slope and the values: two by a parabola, three by a cubic or power."""
    span = end.step - start.step
    fall = -start.slope * span
    if not fall > 0.0:
        return math.nan
    excess = (end.f - start.f) / fall + 1.0  # over the tangent
    t = 0.0 if other is None else (other.step - start.step) / span
    if other is None or not (0.0 < t != 1.0 and math.isfinite(other.f)):
        return start.step + span * _cubic(excess, 0.0)
    excess_t = (other.f - start.f) / fall + t
    if excess > 0.0 and excess_t > 0.0:
        # On a wall steeper than a parabola, -t + excess*t**power finds the foot in one go.
        power = (math.log(excess_t) - math.log(excess)) / math.log(t)
        if power > 2.0:
            return start.step + span * math.pow(power * excess, -1.0 / (power - 1.0))
    c3 = (excess_t / t / t - excess) / (t - 1.0)
    return start.step + span * _cubic(excess - c3, c3)


def _cubic(c2: float, c3: float) -> float:
    """Return the first minimum after 0 of -t + c2*t**2 + c3*t**3."""
    if c3 == 0.0:
        root = 2.0 * c2
    else:
        square = c2 * c2 + 3.0 * c3
        root = c2 + math.sqrt(square) if square >= 0.0 else 0.0
    return 1.0 / root if root > 0.0 else math.inf
