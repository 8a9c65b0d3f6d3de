"""LSERCH: the line search. One parabola, then Armijo's rule if F is far from quadratic."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ._builds import FINAL_BUILD, Build
from ._diagnosis import EPSILON, Failure, diagnose
from ._types import Trials

MAX_TRIES = 60  # bounds each loop that shortens or lengthens a step
UNBOUNDED = 1e30  # a step this many times the expected one means that F has no minimum


class Search(NamedTuple):
    """The outcome of a search."""

    step: float
    f: float
    trials: Trials
    failure: Failure | None


def lserch(
    line: Callable[[float], float],
    f: float,
    slope: float,
    *,
    build: Build = FINAL_BUILD,
    unit: float = 1.0,
    keep: Callable[[], None] = lambda: None,
) -> Search:
    """Find a step that lowers F along a downhill direction, from values of F alone.

    Parameters
    ----------
    line : callable
        ``line(a)`` is F at step a. A non-finite value or an OverflowError counts as too high.
    f, slope : float
        F and its derivative at step 0. The slope must be negative.
    build : FINAL_BUILD or EARLY_BUILD, optional
        The constants of the search.
    unit : float, optional
        A step of ordinary size, tried when the usual first step could not change F.
    keep : callable, optional
        Called before `line` is evaluated again, when the latest trial is the best so far.
        The step returned is that of the last trial or of the last one kept.

    Returns
    -------
    step, f : float
        The step and F there; 0 and the given f if nothing was lower.
    trials : list of (float, float)
        Every step tried, with its F.
    failure : {None, "rounding", "gradient", "non-finite", "unbounded"}
        Why nothing was lower, or "unbounded" if F fell without end.

    Raises
    ------
    ValueError
        If f is not finite, or the slope is not finite and negative.
    """
    if not (math.isfinite(f) and -math.inf < slope < 0.0):
        raise ValueError(f"lserch needs a finite f and a negative slope, got {f} and {slope}")
    trials: Trials = []

    def evaluate(step: float) -> float:
        try:
            height = line(step)
        except OverflowError:
            height = math.inf
        trials.append((step, height))
        return height if math.isfinite(height) else math.inf

    # 1. The offset. Ours: replace one that cannot change F, shorten one that leaves its domain.
    a = min(1.0, build.k * abs(f) / -slope)
    if a * -slope <= 4 * EPSILON * abs(f):
        a = unit
    fa = evaluate(a)
    while fa == math.inf and len(trials) < MAX_TRIES:
        a *= 0.1
        fa = evaluate(a)

    # 2. The minimum of the parabola through f, the slope and F(a).
    excess = fa - f - slope * a
    b = -slope * a * a / (2.0 * excess) if excess > 0.0 else math.inf
    if b == math.inf:
        b = 2.0 * a
    fb = evaluate(b)

    # 3. Take it if F fell about as a quadratic would: lo < (F(b) - f)/(b*slope) < hi.
    if build.hi * b * slope < fb - f < build.lo * b * slope:
        return Search(b, fb, trials, None)

    # 4. Otherwise Armijo's rule from b. The offset is no candidate, even when it is lower.
    step, low, endless = _armijo(evaluate, keep, f, slope, b, fb, unit)

    if step == 0.0:
        # Ours: as a last resort start again from the offset, lengthened until F responds.
        fa = evaluate(a)
        for _ in range(MAX_TRIES // 3):
            if abs(fa - f) > 4 * EPSILON * abs(f):
                break
            a = max(10.0 * a, unit)
            fa = evaluate(a)
        step, low, endless = _armijo(evaluate, keep, f, slope, a, fa, unit)
    if step == 0.0:
        return Search(0.0, f, trials, diagnose(f, trials))
    return Search(step, low, trials, "unbounded" if endless else None)


def _armijo(
    evaluate: Callable[[float], float],
    keep: Callable[[], None],
    f: float,
    slope: float,
    b: float,
    fb: float,
    unit: float,
) -> tuple[float, float, bool]:
    """Double or halve b. Return the lowest step, its F, and whether doubling never ended."""
    best, low = (b, fb) if fb < f else (0.0, f)

    def move(factor: float) -> None:
        nonlocal b, fb, best, low
        if b == best:
            keep()
        b *= factor
        fb = evaluate(b)
        if fb < low:
            best, low = b, fb

    if fb < f + 0.1 * b * slope:
        limit = min(UNBOUNDED * max(b, unit), 1e300)
        move(2.0)
        while fb <= f + 0.1 * b * slope:  # the report's F(2b) <= f + 0.2*b*s, b being doubled
            if not 0.0 < b < limit:
                return best, low, True
            move(2.0)
    else:
        for _ in range(MAX_TRIES):
            # Ours: once F stops responding, no shorter step can lower it.
            if fb < f + 0.1 * b * slope or fb == f:
                break
            move(0.5)
    return best, low, False
