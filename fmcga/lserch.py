"""LSERCH: the line search. One parabola, then Armijo's rule if F is far from quadratic."""

import math
from collections.abc import Callable

from ._common.builds import FINAL_BUILD, Build
from ._common.diagnosis import diagnose
from ._common.reasons import Reason
from ._port.line import MAX_TRIES, Line, Search

UNBOUNDED = 1e30  # a step this many times the expected one means that F has no minimum


def lserch(
    line: Callable[[float], float],
    f: float,
    slope: float,
    *,
    build: Build = FINAL_BUILD,
    unit: float = 1.0,
) -> Search:
    """Find a step that lowers F along a downhill direction, from values of F alone.

    Parameters
    ----------
    line : callable
        ``line(a)`` is F at step a. A non-finite value or a numerical error counts as too high.
    f, slope : float
        F and its derivative at step 0. The slope must be negative.
    build : FINAL_BUILD or EARLY_BUILD, optional
        The constants of the search.
    unit : float, optional
        A step of ordinary size, tried when the usual first step could not change F.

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
    F, s = Line(line, f), slope

    # 1. The offset. It is no candidate, even when it is lowest.
    a = min(1.0, abs(build.k * f / s))
    a, fa = F.offset(a, s, unit)

    # 2. The minimum b of the parabola f + s*t + c*t^2 through F(a).
    c = _quotient((fa - f) - s * a, a * a)
    b = _quotient(-s, 2.0 * c)
    if not 0.0 < b < math.inf:  # ours: the parabola has no minimum
        b = 2.0 * a
    fb = F.candidate(b)

    # 3. Take b if F fell about as a quadratic would, for which this ratio is 1/2.
    if build.lo < _quotient(fb - f, b * s) < build.hi:
        return Search(b, fb, F.trials, None)

    # 4. Otherwise Armijo's rule from b, and take the lowest candidate.
    failure = _armijo(F, f, s, b, fb, unit)

    if F.best_step == 0.0:  # ours: nothing was lower, so once more from the offset
        failure = _armijo(F, f, s, *F.last_resort(a, unit), unit)
    if F.best_step == 0.0:
        failure = diagnose(float(f), [(float(t), float(ft)) for t, ft in F.trials])
    return Search(F.best_step, F.best_f, F.trials, failure)


def _armijo(F: Line, f: float, s: float, b: float, fb: float, unit: float) -> Reason | None:
    """Double b while F falls fast enough, or halve it until it does."""
    if fb < f + 0.1 * b * s:
        limit = min(UNBOUNDED * max(b, unit), 1e300)
        while F.candidate(2.0 * b) <= f + 0.2 * b * s:
            b = 2.0 * b
            if b >= limit:
                return Reason.UNBOUNDED
    else:
        for _ in range(MAX_TRIES):
            if fb < f + 0.1 * b * s or fb == f:  # ours: F no longer responds
                break
            b = b / 2.0
            fb = F.candidate(b)
    return None


def _quotient(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.nan
