"""Runs `fmcg1` for `minimize`."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._common.constants import SLOTS
from ..._common.legacy import Plain
from ..._common.reasons import Reason, Stop
from ..._common.record import Iteration
from ..._common.types import Vector
from ...fmcg1 import fmcg1
from ..result import STALLED
from .run import Minimization


class Trial(NamedTuple):
    x: Vector
    f: float
    paired: tuple[Vector, Vector] | None  # x and the gradient, if that came with f


def run_port(run: Minimization) -> Reason:
    """Iterate from the run's current point, and return the reason for stopping."""
    while not (reason := run.reason_to_stop()):
        f, was_rough, reason = run.f, run.is_rough(), _call(run)
        if reason is Reason.CONVERGED and not run.converged():
            reason = Reason.ROUNDING  # the error of differences leaves it in doubt
        worth_more = run.f < f - run.noise or was_rough
        if not (reason in STALLED and worth_more and run.refine_differences()):
            break
    return reason


def _call(run: Minimization) -> Reason:
    objective, n = run.objective, len(run.x)
    # The port tests the Euclidean norm. Below eps, the caller's norm is within gtol too.
    eps = max(run.gtol / n ** max(0.0, 1.0 / run.norm - 0.5), math.ulp(0.0))
    # A search takes its last trial or its lowest, the offset apart. So three are enough to keep.
    trials: list[Trial] = []
    g_latest, at_start = run.g, True  # the run has already made the port's first two calls

    def fun(x: Vector) -> float:
        if at_start:
            return run.f
        point = x.copy()
        f = objective.value(point)
        lowest = sorted((t for t in trials if math.isfinite(t.f)), key=lambda t: t.f)[:2]
        trials[:] = *lowest, Trial(point, f, objective.latest)
        return f

    def jac(x: Vector) -> Vector:
        nonlocal at_start, g_latest
        if not at_start:
            earlier = (t for t in trials[:-1] if np.array_equal(t.x, x))
            point, f, objective.latest = next(earlier, trials[-1])
            trials.clear()
            g_latest = objective.gradient(point, f)
        at_start = False
        return g_latest

    def monitor(record: Iteration) -> None:
        run.move(record.x, record.f, g_latest)
        search = record.step, record.direction, record.restart, record.trials, record.slope
        run.count(*search, record.z, record.g_star)
        if record.gnorm >= eps and run.converged():  # in a norm that is easier to meet
            raise Stop(Reason.CONVERGED)

    x, w = run.x.copy(), np.empty(SLOTS * n)
    c1, iterm = run.options.c1, math.ceil(min(run.maxiter - run.nit, 2**62))
    extras: dict[str, Any] = {"build": run.options.build, "monitor": monitor}
    flag = fmcg1(Plain(fun), Plain(jac), n, 0, x, eps, c1, iterm, w, len(w), 6, 0, **extras)
    # The final correction came with a predicted gradient. Keep it if the true one agrees.
    if flag == 0 and not np.array_equal(x, run.x) and run.is_small(jac(x)):
        run.move(x, flag.f, g_latest)
        run.f_lowest = flag.f  # the port has checked that any rise is only the rounding of x
    assert flag.reason is not None  # the arguments are correct
    return flag.reason
