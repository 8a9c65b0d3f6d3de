"""The derivative of a function of one variable, with a step that suits it and a known error."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .constants import EPSILON

FIRST_STEP = 2.0**-17  # near the cube root of the precision; powers of two add to x exactly
FACTOR = 32.0  # by which a step changes at most
ROUNDS = 10  # of shortening, and of lengthening


class Estimate(NamedTuple):
    """What seven equally spaced values say about the middle one."""

    step: float
    slope: float
    second: float  # the higher derivatives
    third: float
    response: float  # the largest change in f
    roughness: float  # what a quartic cannot fit: truncation or noise, in units of f
    rounding: float  # the last bit of f

    @property
    def noise(self) -> float:
        return self.roughness + self.rounding

    @property
    def error(self) -> float:
        return self.noise / self.step

    @property
    def resolved(self) -> bool:
        """Whether f looks smooth on the scale of the step."""
        return self.roughness <= max(0.01 * self.response, 10.0 * self.rounding) < math.inf


def differentiate(
    beside: Callable[[float], float],
    f: float,
    x: float,
    tolerance: float,
    rtol: float,
    step: float | None = None,
) -> Estimate:
    """Estimate a derivative to within max(tolerance, rtol*|slope|), or as well as f allows.

    `beside(h)` is the value at x + h, and f the one at x. The first step is short whatever the size
    of x, because a step far wider than a feature of f does not see that feature at all.
    """
    reach = 0.01 * max(1.0, abs(x))  # if f has not responded by then, it is flat and not coarse

    def wanted(estimate: Estimate) -> float:
        return max(tolerance, rtol * abs(estimate.slope))

    def will_do(estimate: Estimate) -> bool:
        return estimate.error <= wanted(estimate) and (
            estimate.response > 0 or estimate.step >= reach
        )

    shortest = max(math.ulp(x), 1e-300)
    step = step or FIRST_STEP * (min(1.0, abs(x)) or 1.0)
    best = first = _stencil(beside, f, max(step, 1024 * shortest))

    # Shorter steps, while f is rough beyond its rounding and that is not plainly noise.
    for _ in range(ROUNDS):
        if will_do(best) or best.roughness <= 10.0 * best.rounding or best.step <= shortest:
            break
        shorter = _stencil(beside, f, max(best.step / FACTOR, shortest))
        too_wide = not best.resolved and best.roughness > 1e-6 * abs(f)
        too_wide |= shorter.roughness > 100.0 * best.noise  # it only seemed smooth, by aliasing
        if shorter.response == 0.0 or not (too_wide or shorter.error < best.error):
            break
        best = shorter

    # Longer steps, while noise is the trouble.
    latest = first
    for _ in range(ROUNDS):
        if will_do(best) or latest.response == math.inf:
            break
        latest = _stencil(beside, f, _longer(latest, wanted(latest)))
        agrees = abs(latest.slope - best.slope) <= latest.error + 3.0 * best.error
        if (best.response == 0.0 and latest.response < math.inf) or (
            latest.resolved and agrees and latest.error < best.error
        ):
            best = latest
        elif best.resolved:  # truncation has taken over
            break
    return best


def _longer(estimate: Estimate, wanted: float) -> float:
    step = estimate.step
    if estimate.response == 0.0:  # an x that is tiny by chance may need a step far beyond it
        return max(step * FACTOR, math.sqrt(step * FIRST_STEP))
    return step * (8.0 if estimate.error < 4.0 * wanted else FACTOR)


def _stencil(beside: Callable[[float], float], f: float, step: float) -> Estimate:
    h = 2.0 ** math.floor(math.log2(min(step, 1e300)))
    ahead, behind = ([beside(sign * k * h) for k in (1, 2, 3)] for sign in (1, -1))
    values = [f, *ahead, *behind]
    if not all(map(math.isfinite, values)):
        return Estimate(h, math.nan, math.nan, math.nan, math.inf, math.inf, 0.0)
    odd1, odd2, odd3 = (a - b for a, b in zip(ahead, behind, strict=True))
    even1, even2, even3 = ((a - f) + (b - f) for a, b in zip(ahead, behind, strict=True))
    fifth, sixth = odd3 - 4 * odd2 + 5 * odd1, even3 - 6 * even2 + 15 * even1
    single = all(float(np.float32(value)) == value for value in values)
    return Estimate(
        step=h,
        slope=(45 * odd1 - 9 * odd2 + odd3) / (60 * h),
        second=even1 / h / h,
        third=(odd2 - 2 * odd1) / (2 * h) / h / h,
        response=max(abs(value - f) for value in values),
        roughness=abs(fifth) / 3 + abs(sixth) / 10,  # for noise, about five times its size
        rounding=max(map(abs, values)) * (2.0**-23 if single else EPSILON),
    )
