"""The Wolfe line searches, and the exact one that is their limit."""

import math

from ..options import Options
from .interpolation import Point, from_slopes, from_values
from .line import ScalarFunction

MAX_TRIALS = 60  # enough to bisect down to the last bit, as beside a pole
MAX_REPEATS = 5  # trials in a row that only repeat an end of the bracket, as on a stair of f
MAX_PROBES = 2
REACH = 10.0  # a probe goes at most this many times as far as the best step so far
NEAR = 1 / 3  # no probe if the slope is expected to be below this fraction of the first
EDGE = 2.0  # a step may stay steep if f has no value within this many times that step,
EASED = 0.999  # and the slope is below this share of the first. Else the minimum may be on the edge


def strong_wolfe(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    return _wolfe(line, trial, noise, options.c1, options.c2, probe=options.probe)


def weak_wolfe(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    return _wolfe(line, trial, noise, options.c1, options.c2, strong=False, probe=options.probe)


def exact(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    """Drive the slope to zero, as nearly as rounding allows."""
    return _wolfe(line, trial, noise, 0.0, 1e-14, edge=0.0) or (
        line.f <= line.f_start + noise and abs(line.slope()) <= -0.1 * line.slope_start
    )


def _wolfe(
    line: ScalarFunction,
    step: float,
    noise: float,
    c1: float,
    c2: float,
    *,
    strong: bool = True,
    probe: bool = False,
    edge: float = EDGE,
) -> bool:
    """Search from a first trial step. On success, the line is left at the step found.

    A change in the value of at most `noise` says nothing, so such a step is judged by its slope
    alone: Hager and Zhang's approximate Wolfe conditions. A non-finite value counts as too high.
    """
    f, slope = line.f_start, line.slope_start
    start = low = before = (0.0, f, slope)  # low is the last acceptable point that slopes down
    high: Point | None = None  # a minimum lies between low and this
    beyond: Point | None = None  # the high before that
    probe = probe and not line.slope_is_free
    growth, shrink, width, repeats = 4.0, 0.1, math.inf, 0

    for count in range(MAX_TRIALS):
        value, ends = line.value(step), (low, high)
        acceptable = value <= f + c1 * step * slope or abs(value - f) <= noise
        if acceptable and -math.inf < value <= low[1] + noise:
            if probe and -slope * step > 100 * noise:
                step, value, _ = _probe(line, start, (step, value, math.nan), high, c1)
            probe, s = False, line.slope()
            fell_enough = value <= f + c1 * step * slope
            flat = c2 * slope <= s <= -c2 * slope or (not strong and 0.0 <= s < math.inf)
            if flat and (fell_enough or s <= (2.0 * c1 - 1.0) * slope):
                return True
            # To bisect up to the edge of the domain would leave a variable jammed against it.
            near_edge = high is not None and high[0] <= edge * step and not math.isfinite(high[1])
            if near_edge and fell_enough and EASED * slope < s < 0.0:
                return True
            if -math.inf < s < 0.0:
                before, low = low, (step, value, s)
            else:
                beyond, high = high, (step, value if math.isfinite(s) else math.inf, s)
        else:
            s = line.slope() if line.slope_is_free and math.isfinite(value) else math.nan
            beyond, high = high, (step, value, s)

        repeats = repeats + 1 if _is_repeat(value, s, *ends) else 0
        a = low[0]
        if high is None:  # extrapolate, ever more boldly
            guess = from_slopes(before, low, noise)
            step = max(guess, 1.1 * a) if a < guess < growth * a else growth * a
            growth *= 2.0
        elif math.isclose(a, high[0], rel_tol=1e-15) or repeats == MAX_REPEATS:
            break
        elif not math.isfinite(high[1]):  # back out, knowing nothing of the scale
            step = math.sqrt(a) * math.sqrt(high[0]) if a > 0.0 else shrink * high[0]
            shrink *= 0.5
        else:  # interpolate, but bisect if two trials have not shrunk the bracket
            span = high[0] - a
            step = _inside(low, high, beyond, noise) if span <= 0.66 * width else a + span / 2.0
            if count % 2:
                width = span
    return False


def _is_repeat(value: float, slope: float, low: Point, high: Point | None) -> bool:
    """Tell whether a trial inside a narrow bracket found just what one of its ends had."""
    # In a wide one that is a plateau, and a pole or the edge of the domain is worth bisecting for.
    if high is None or high[0] > 2.0 * low[0] or not math.isfinite(value):
        return False
    return any(value == f and not abs(slope - s) > 0.0 for _, f, s in (low, high))


def _inside(low: Point, high: Point, beyond: Point | None, noise: float) -> float:
    """Interpolate, keeping away from the ends: the better the model, the less."""
    if math.isfinite(high[2]):
        guess, margin = from_slopes(low, high, noise), 0.01
    else:
        guess = from_values(low, high, beyond)
        margin = 0.001 if beyond is not None and math.isfinite(beyond[1]) else 0.1
    a, span = low[0], high[0] - low[0]
    if not a <= guess <= high[0]:
        return a + span / 2.0
    return min(max(guess, a + margin * span), a + 0.99 * span)


def _probe(
    line: ScalarFunction, start: Point, best: Point, other: Point | None, c1: float
) -> Point:
    """Improve an acceptable step from values alone, before a gradient is spent on it."""
    _, f, slope = start
    left, right = 0.0, math.inf if other is None else other[0]
    for _ in range(MAX_PROBES):
        step = from_values(start, best, other)
        if step == math.inf:  # no minimum in sight, and so no reason to go far
            step = (4.0 if other is None else 2.0) * best[0]
        step = min(step, REACH * best[0])
        if not left < step < right or abs(1.0 - best[0] / step) <= NEAR:
            break
        value = line.value(step)
        other = step, value, math.nan
        if -math.inf < value < min(best[1], f + c1 * step * slope):
            best, other = other, best
        left, right = (other[0], right) if other[0] < best[0] else (left, other[0])
    if line.step != best[0]:
        line.move(best[0], best[1])
    return best
