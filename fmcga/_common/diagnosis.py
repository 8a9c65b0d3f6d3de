"""Why a line search found no decrease, read from its trials."""

import math

from .constants import EPSILON
from .reasons import Reason
from .types import Trials

GRAINS = 100  # a change in F of this many times its least possible one is known to a per cent
STRAIGHT = 0.1  # rises per unit step that agree this well lie on one line
SPAN = 8  # over which steps they must agree; a parabola's would differ by this factor


def diagnose(f: float, trials: Trials) -> Reason:
    """Name the likely cause when no trial along a downhill direction fell below f."""
    changes = [(a, fa - f) for a, fa in sorted(set(trials)) if a > 0 and fa != f]
    grain = min((abs(change) for _, change in changes if math.isfinite(change)), default=0.0)
    if _begins_straight(_beyond(changes, max(grain, EPSILON * abs(f)))):
        return Reason.WRONG_GRADIENT
    nearest = _beyond(changes, EPSILON * abs(f))[:1]
    return Reason.NON_FINITE if nearest and not math.isfinite(nearest[0][1]) else Reason.ROUNDING


def _beyond(changes: Trials, grain: float) -> Trials:
    return [(a, change) for a, change in changes if not abs(change) <= GRAINS * grain]


def _begins_straight(changes: Trials) -> bool:
    """Tell whether F rises in proportion to the step, at the three or more nearest steps.

    A true negative slope leaves only curvature to raise F there, by a multiple of step**2.
    Farther out F may do anything, and a penalty function is often straight.
    """
    for count, (a, change) in enumerate(changes, start=1):
        nearest, rate = changes[0][0], changes[0][1] / changes[0][0]
        if not abs(change / a - rate) <= STRAIGHT * rate:
            break
        if count >= 3 and a >= SPAN * nearest:
            return True
    return False
