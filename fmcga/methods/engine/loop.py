"""The one loop that drives every method but the port."""

import math
import weakref
from collections.abc import Callable

import numpy as np

from ..._common.constants import EPSILON
from ..._common.reasons import Reason
from ..._common.types import Vector
from ...anorm import anorm
from ..directions.base import Directions, Heading
from ..directions.scales import Start
from ..directions.step import Step
from ..options import Options
from ..searches import SEARCHES
from .ray import Ray
from .recovery import Watch, noise_in, settle
from .run import Minimization


def descend(make: Callable[[int, Options], Directions], run: Minimization) -> Reason:
    """Iterate from the run's current point, and return the reason for stopping."""
    options, objective = run.options, run.objective
    directions, search = make(len(run.x), options), SEARCHES[options.line_search]
    run.fields = directions.fields
    watch = Watch(run, directions.patience)
    heading, restart = None, None
    # A rule may keep a step, which must not keep the run and the user's data alive. It may copy
    # that step after the run, so the weak reference hides in a function, which is never copied.
    weak_run = weakref.proxy(run)

    def hessian(s: Vector) -> Vector:
        return hessian_times(weak_run, s)

    def start(cause: str | None, calls: float) -> Heading:
        here = Start(run.x, run.f, run.g, run.noise, objective.value, calls)
        return directions.start(here, cause)

    while not (reason := run.reason_to_stop()):
        if heading is None or restart:
            heading = start(restart, options.allowance)
        if not heading.is_usable():  # then plainly along -g, with nothing measured
            heading = start(heading.restart, 0.0)
            if not heading.is_usable():
                return Reason.OUT_OF_RANGE

        ray = Ray(objective, run.x, run.f, heading.d, float(heading.slope))
        if not search(ray, float(heading.trial), run.noise, options):
            watch.doubt_gradient(ray)
            noise = run.credible_noise(noise_in(ray))
            if not settle(ray, max(run.noise, noise)):
                restart = watch.after_failure(ray, noise)
                continue
        if options.accelerate:
            ray = accelerate(ray, run.noise)

        assert ray.g is not None
        step = Step(ray.step, ray.d, run.f, ray.f, run.g, ray.g, ray.slope_start, ray.gd, hessian)
        run.move(ray.point, ray.f, ray.g)
        extras = directions.predictions(step) if options.history else ()
        run.count(ray.step, heading.kind, heading.restart, ray.trials, ray.slope_start, *extras)
        del ray  # here and below, so that no vector outlives its use
        if run.converged():
            return Reason.CONVERGED

        heading = directions.turn(step)
        if not heading.is_usable():
            heading = directions.steepest(run.g, "not downhill", step.length)
        restart = watch.after_step(step)
        del step
    return reason


def accelerate(ray: Ray, noise: float) -> Ray:
    """Take Andrei's secant step on the slope, unless it leads higher."""
    slope = ray.slope_start
    if not ray.gd > slope or ray.gd == 0.0:
        return ray
    other = Ray(ray.objective, ray.x, ray.f_start, ray.d, slope)
    other.trials = ray.trials
    value = other.value(ray.step * slope / (slope - ray.gd))
    return other if -math.inf < value <= ray.f + noise and math.isfinite(other.slope()) else ray


def hessian_times(run: Minimization, s: Vector) -> Vector:
    """Return the Hessian at the current point times s, by a difference unless hessp is given."""
    if run.options.hessp is not None:
        return np.asarray(run.options.hessp(run.x, s))
    # A probe of fixed relative length, however long or short s is.
    precision = EPSILON ** (1 / 4 if run.objective.differences else 1 / 2)
    h = 2.0 * precision * (1.0 + anorm(run.x)) / anorm(s)
    return np.asarray((run.objective.gradient(run.x + h * s) - run.g) / h)
