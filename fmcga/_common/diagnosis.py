"""Why a line search found no decrease, read from its trials."""

import math

from .constants import EPSILON
from .reasons import Reason
from .types import Trials


def diagnose(f: float, trials: Trials) -> Reason:
    """Name the likely cause when no trial along a downhill direction fell below f."""
    # A true negative slope leaves only curvature (a rise like step**2) or noise to raise F.
    # A rise in proportion to the step, over a range of steps, means that the slope is wrong.
    noise = 100 * EPSILON * abs(f)
    rises = sorted({(a, (fa - f) / a) for a, fa in trials if a > 0 and noise < fa - f < math.inf})
    for i, (first, rate) in enumerate(rises):
        for count, (step, other) in enumerate(rises[i + 1 :], start=2):
            if abs(other - rate) > 0.1 * rate:
                break
            if count >= 3 and step >= 8 * first:
                return Reason.WRONG_GRADIENT
    nearest = min(((a, fa) for a, fa in trials if not abs(fa - f) <= noise), default=(0.0, f))
    return Reason.ROUNDING if math.isfinite(nearest[1]) else Reason.NON_FINITE
