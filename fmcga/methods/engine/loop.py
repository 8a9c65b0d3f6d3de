"""The one loop that drives every method but the port."""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..._common.constants import EPSILON
from ..._common.diagnosis import diagnose
from ..._common.reasons import Reason
from ..._common.types import Trials, Vector
from ...anorm import anorm
from ..directions.base import Directions, Heading
from ..directions.curvature import Start
from ..directions.step import Step
from ..options import Options
from ..searches import SEARCHES
from .line import Line
from .run import Run

NOISE = 100 * EPSILON  # the relative noise assumed in f, until a failed search shows more


def descend(make: Callable[[int, Options], Directions], run: Run) -> Reason:
    """Iterate from the run's current point, and return the reason for stopping."""
    options, objective = run.options, run.objective
    directions, search = make(len(run.x), options), SEARCHES[options.line_search]
    hessian = functools.partial(hessian_times, run)
    if reason := reason_to_stop(run):  # before the method spends calls on its start
        return reason
    heading = directions.first(Start(run.x, run.f, run.g, objective.value, objective.gradient))
    noise = 0.0
    lowest_f, lowest_gnorm, progress = run.f, run.gnorm, run.nit

    while not (reason := reason_to_stop(run)):
        if not is_usable(heading):
            return Reason.OUT_OF_RANGE
        # Steps judged by slope alone can wander for ever once the gradient is noise too.
        if run.nit > 2 * progress + 100:
            return Reason.ROUNDING

        f, slope, trial = run.f, float(heading.slope), float(heading.trial)
        line = Line(objective, run.x, f, heading.d, slope)
        assumed = max(noise, NOISE * abs(f))
        if not search(line, trial, assumed, options):
            run.failed_direction = heading.d / anorm(heading.d)
            if run.refine_differences():
                heading = directions.steepest(run.g, "differences refined")
                continue
            failure = diagnose(f, line.trials)
            seen = noise_in(line.trials, f)
            if failure == Reason.ROUNDING and 2.0 * assumed < seen:
                noise = seen
                continue
            if not settle(line, run.gnorm, assumed):
                if heading.kind == "steepest":
                    return Reason.NON_FINITE if line.blocked else failure
                heading = directions.steepest(run.g, "search failed")
                continue
        if f - line.f > 1000 * noise:  # f has moved on from where that noise was seen
            noise = 0.0
        if options.accelerate:
            line = accelerate(line, slope, assumed)

        assert line.g is not None
        step = Step(line.step, line.d, f, line.f, run.g, line.g, slope, line.gd, hessian)
        run.move(line.point, line.f, line.g, line.gnorm)
        extras = directions.predictions(step) if run.watched else ()
        run.count(line.step, heading.kind, heading.restart, line.trials, slope, *extras)
        del line  # here and below, so that no vector outlives its use
        if run.f < lowest_f or run.gnorm < lowest_gnorm:
            lowest_f, lowest_gnorm = min(run.f, lowest_f), min(run.gnorm, lowest_gnorm)
            progress = run.nit
        if run.converged():
            return Reason.CONVERGED

        heading = directions.turn(step)
        if not is_usable(heading):
            heading = directions.steepest(run.g, "not downhill", step.length)
        del step
    return reason


def reason_to_stop(run: Run) -> Reason | None:
    if run.converged():
        return Reason.CONVERGED
    if run.nit >= run.maxiter:
        return Reason.ITERATION_LIMIT
    return Reason.ROUNDING if run.is_lost() else None


def is_usable(heading: Heading) -> bool:
    return bool(-math.inf < heading.slope < 0.0 < heading.trial < math.inf)


def noise_in(trials: Trials, f: float) -> float:
    """Estimate the noise in f: the changes at the shortest trials, and any other tiny one."""
    changes = [abs(value - f) for _, value in sorted(trials) if 0.0 < abs(value - f) < math.inf]
    return 4.0 * max(changes[:3] + [c for c in changes if c < 1e-8 * abs(f)], default=0.0)


def settle(line: Line, gnorm: float, noise: float) -> bool:
    """After a failed search, go to a trial that really lowers f, or else the gradient."""
    lower = [(f, a) for a, f in line.trials if -math.inf < f < line.f_start - noise]
    flatter = [(g, a) for g, a, f in line.gnorms if g < gnorm / 2 and f <= line.f_start + noise]
    if not (lower or flatter):
        return False
    _, step = min(lower or flatter)
    return line.value(step) <= line.f_start + noise and math.isfinite(line.slope())


def accelerate(line: Line, slope: float, noise: float) -> Line:
    """Take Andrei's secant step on the slope, unless it leads higher."""
    if not line.gd > slope or line.gd == 0.0:
        return line
    other = Line(line.objective, line.x, line.f_start, line.d, slope)
    other.trials = line.trials
    value = other.value(line.step * slope / (slope - line.gd))
    return other if -math.inf < value <= line.f + noise and math.isfinite(other.slope()) else line


def hessian_times(run: Run, s: Vector) -> Vector:
    """Return the Hessian at the current point times s, by a difference unless hessp is given."""
    if run.options.hessp is not None:
        return np.asarray(run.options.hessp(run.x, s))
    # A probe of fixed relative length, however long or short s is.
    precision = EPSILON ** (1 / 4 if run.objective.differences else 1 / 2)
    h = 2.0 * precision * (1.0 + anorm(run.x)) / anorm(s)
    return np.asarray((run.objective.gradient(run.x + h * s) - run.g) / h)
