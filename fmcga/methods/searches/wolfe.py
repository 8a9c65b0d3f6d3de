"""The Wolfe line searches, and the exact one that is their limit.

The verdict on each trial is given here. The `Bracket` chooses the next one.
"""

import math

from ..options import Options
from .bracket import Bracket
from .interpolation import CLEAR, Point, from_values
from .line import ScalarFunction

MAX_TRIALS = 60  # enough to bisect down to the last bit, as beside a pole

EDGE = 2.0  # a step may stay steep if f has no value within this many times that step,
EASED = 0.999  # and the slope is below this share of the first. Else the minimum may be on the edge

EXACT = 1e-14  # the share of the first slope that an exact search aims for: little above rounding
FAIR = 0.1  # and the share for which it settles if it cannot get there

MAX_PROBES = 2
REACH = 10.0  # a probe goes at most this many times as far as the best step so far,
BLIND_REACH = 4.0  # and this many if the parabola has no minimum,
BLIND_REACH_OF_THREE = 2.0  # or this many if even three values show none
NEAR = 1 / 3  # no probe if the slope is expected to be below this fraction of the first


def strong_wolfe(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    return _wolfe(line, trial, noise, options.c1, options.c2, probe=options.probe)


def weak_wolfe(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    return _wolfe(line, trial, noise, options.c1, options.c2, strong=False, probe=options.probe)


def exact(line: ScalarFunction, trial: float, noise: float, options: Options) -> bool:
    """Drive the slope to zero, as nearly as rounding allows."""
    return _wolfe(line, trial, noise, 0.0, EXACT, edge=0.0) or (
        line.f <= line.f_start + noise and abs(line.slope()) <= -FAIR * line.slope_start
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
    start = Point(0.0, line.f_start, line.slope_start)
    bracket = Bracket(start)
    may_probe = probe and not line.slope_is_free

    for _ in range(MAX_TRIALS):
        # 1. Evaluate f. Is it low enough to be worth a slope?
        trial = Point(step, line.value(step))
        may_do = _falls_enough(start, trial, c1) or abs(trial.f - start.f) <= noise
        is_low = may_do and -math.inf < trial.f <= bracket.low.f + noise

        # 2. Improve the first such trial from values alone, if they are clear of the noise.
        if is_low and may_probe:
            may_probe = False
            if -start.slope * step > CLEAR * noise:
                trial = _probe(line, start, trial, bracket.high, c1)

        # 3. Evaluate the slope, if it is worth its cost or comes free.
        if is_low or (line.slope_is_free and math.isfinite(trial.f)):
            trial.slope = line.slope()

        # 4. Stop.
        if is_low and _meets_wolfe(start, trial, c1, c2, strong):
            return True
        if is_low and _will_do_at_edge(start, trial, bracket.high, c1, edge):
            return True

        # 5. The trial becomes an end of the bracket, which gives the next step.
        bracket.add(trial, is_low)
        next_step = bracket.next_step(noise)
        if next_step is None:
            break
        step = next_step
    return False


def _falls_enough(start: Point, trial: Point, c1: float) -> bool:
    return trial.f <= start.f + c1 * trial.step * start.slope


def _meets_wolfe(start: Point, trial: Point, c1: float, c2: float, strong: bool) -> bool:
    """Tell whether the slope has flattened, and f has fallen enough or would on a parabola."""
    is_flat = c2 * start.slope <= trial.slope <= -c2 * start.slope
    has_turned = not strong and 0.0 <= trial.slope < math.inf
    if not (is_flat or has_turned):
        return False
    return trial.slope <= (2.0 * c1 - 1.0) * start.slope or _falls_enough(start, trial, c1)


def _will_do_at_edge(
    start: Point, trial: Point, high: Point | None, c1: float, edge: float
) -> bool:
    """To bisect up to the edge of the domain would leave a variable jammed against it."""
    is_near = high is not None and high.step <= edge * trial.step and not math.isfinite(high.f)
    return is_near and _falls_enough(start, trial, c1) and EASED * start.slope < trial.slope < 0.0


def _probe(
    line: ScalarFunction, start: Point, best: Point, other: Point | None, c1: float
) -> Point:
    """Improve an acceptable step from values alone, before a gradient is spent on it."""
    left, right = 0.0, math.inf if other is None else other.step
    for _ in range(MAX_PROBES):
        step = from_values(start, best, other)
        if step == math.inf:  # no minimum in sight, and so no reason to go far
            step = (BLIND_REACH if other is None else BLIND_REACH_OF_THREE) * best.step
        step = min(step, REACH * best.step)
        if not left < step < right or abs(1.0 - best.step / step) <= NEAR:
            break
        other = Point(step, line.value(step))
        if -math.inf < other.f < min(best.f, start.f + c1 * step * start.slope):
            best, other = other, best
        left, right = (other.step, right) if other.step < best.step else (left, other.step)
    if line.step != best.step:
        line.move(best.step, best.f)
    return best
