"""The derivative of a function of one variable, with a step that suits it and a known error.

A short step magnifies the noise in f, and a long one misses its shape. Measuring the noise first is
Moré and Wild's idea (2011, 2012), but the scheme is our own. With noise e and a step h, the fifth
difference of f is about e + |f5| h^5, and the slope's error is at most about that over h. So the
error falls as h grows for as long as the difference stays near e, and the best step is the last
one before it rises clear of e.
"""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .constants import EPSILON
from .types import Vector

RUNG = 8.0  # from one step to the next. Truncation then grows by 8^5, and noise does not grow
CLEAR = 30.0  # so a roughness of this many times the noise is truncation
SIGMAS = 3.0  # an error is stated as this many standard deviations
STRIDE = 32.0  # the factor by which a step grows while f does not respond at all
FARTHEST = 1e6  # in sizes of x. If f has still not responded, it is constant and not just coarse
HALVINGS = 40  # locate a jump to 1e-12 of the step, where a continuous f has all but none
# On a lattice a periodic f can look smooth, so one more value is taken off it, and predicted.
LATTICE, ASIDE = (1, 2, 3, -1, -2, -3), (1.0 + math.sqrt(5.0)) / 2.0
LAGRANGE = [math.prod((ASIDE - j) / (k - j) for j in (0, *LATTICE) if j != k) for k in LATTICE]


class Estimate(NamedTuple):
    """What the values at a few multiples of a step say about the one in their middle."""

    step: float
    slope: float
    second: float  # the higher derivatives
    third: float
    response: float  # the largest change in f
    noise: float  # in f, or the truncation if that is more: what a quartic cannot fit

    @property
    def error(self) -> float:
        return SIGMAS * self.noise / self.step


def noise_level(fun: Callable[[Vector], float], x: Vector, f: float) -> float:
    """Return the least change that f can make near x: its rounding, its noise or its grain."""
    # Away from zero, which may be the edge of the domain, and in no special direction.
    direction = np.copysign(2.0 + np.cos(np.arange(len(x))), x) / 3.0
    sizes = np.where(x == 0.0, 1.0, np.abs(x))
    farthest = FARTHEST * np.maximum(sizes, 1.0)

    def change(step: float) -> float:
        size = abs(fun(x + direction * np.minimum(step * sizes, farthest)) - f)
        return size if size < math.inf else 0.0

    rounding, flat, step = EPSILON * abs(f), 0.0, EPSILON
    # Not by a generator, which would turn a StopIteration from `fun` into a RuntimeError.
    if size := max(change(step), change(2 * step), change(3 * step)):
        return max(size, rounding)
    while not size and (step * sizes < farthest).any():
        flat, step = step, step * STRIDE
        size = change(step)
    for _ in range(HALVINGS):  # is it a stair, as where f is rounded, or the end of a flat stretch?
        if size <= CLEAR * rounding:
            return rounding
        middle = (flat + step) / 2.0
        found = change(middle)
        if found == size:
            break
        flat, step, size = (flat, middle, found) if found else (middle, step, size)
    return size


def differentiate(
    beside: Callable[[float], float],
    f: float,
    x: float,
    noise: float,
    tolerance: float,
    rtol: float,
    step: float | None = None,
) -> Estimate:
    """Estimate a derivative to within max(tolerance, rtol*|slope|), or as well as f allows.

    `beside(h)` is the value at x + h, and f the one at x. The step goes down until f is smooth but
    for its noise, and then up until it is not. So it never passes over a feature of f.
    """

    def at(step: float) -> Estimate:
        return stencil(beside, f, noise, 2.0 ** math.floor(math.log2(step)))  # adds to x exactly

    def will_do(estimate: Estimate) -> bool:
        return estimate.error <= max(tolerance, rtol * abs(estimate.slope)) < math.inf

    shortest = max(math.ulp(x), EPSILON**2 * (x == 0.0))
    longest = max(1.0, abs(x)) / 4.0  # no value is taken farther off than the size of x
    # The cube root of the precision suits a central difference on a variable of size 1. A smaller
    # variable may not be allowed to change its sign.
    step = step or min(precision(noise, f) ** (1 / 3), abs(x) / 4.0 or 1.0)
    best = at(min(max(step, shortest), longest))
    while not will_do(best) and best.noise > CLEAR * noise and best.step >= RUNG * shortest:
        best = at(best.step / RUNG)

    latest = best
    while not will_do(best) and 2.0 * latest.step <= longest and latest.noise < math.inf:
        # An x that is tiny by chance may need a step far beyond it.
        step = max(RUNG * latest.step, 0.0 if latest.response else math.sqrt(latest.step * EPSILON))
        before, latest = latest, at(min(step, longest))
        if before.response and latest.noise > CLEAR * before.noise:
            break
        latest = latest._replace(noise=max(latest.noise, before.noise))  # it cannot have shrunk
        if latest.error < best.error or not best.response:
            best = latest
    return best


def precision(noise: float, f: float) -> float:
    """Return the noise as a share of f, or of 1 where f may be small by cancellation."""
    return max(EPSILON, noise / max(1.0, abs(f)))


def stencil(beside: Callable[[float], float], f: float, noise: float, h: float) -> Estimate:
    """Estimate with exactly this step."""
    changes = [beside(k * h) - f for k in (*LATTICE, ASIDE)]
    if not all(map(math.isfinite, changes)):
        return Estimate(h, math.nan, math.nan, math.nan, math.inf, math.inf)
    odd1, odd2, odd3 = (changes[k] - changes[k + 3] for k in range(3))
    even1, even2, even3 = (changes[k] + changes[k + 3] for k in range(3))
    # Each is divided by about the norm of its weights, so that noise gives its standard deviation.
    missed = changes[-1] - sum(map(operator.mul, LAGRANGE, changes))
    fifth = (odd3 - 4 * odd2 + 5 * odd1) / math.sqrt(84)
    sixth = (even3 - 6 * even2 + 15 * even1) / math.sqrt(924)
    return Estimate(
        step=h,
        slope=(45 * odd1 - 9 * odd2 + odd3) / (60 * h),
        second=even1 / h / h,
        third=(odd2 - 2 * odd1) / (2 * h) / h / h,
        response=max(map(abs, changes)),
        noise=max(math.hypot(fifth, sixth, missed / math.hypot(1.0, *LAGRANGE)), noise),
    )
