"""Runs `fmcg1` for `minimize`."""

import math
from typing import Any

import numpy as np

from ..._common.constants import SLOTS
from ..._common.reasons import Reason
from ..._common.record import Iteration
from ..._common.types import Vector
from ...fmcg1 import fmcg1
from ..result import STALLED
from .run import Minimization


class _Met(Exception):
    """The caller's tolerance is met before the port's own."""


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
    latest = run.x
    g_latest = run.g
    at_start = True  # the port's first two calls, which the run has already made

    def funct(n: int, m: int, x: Vector, gd: Vector) -> float:
        nonlocal latest
        latest = x.copy()
        gd[0] = f = run.f if at_start else objective.value(latest)
        return f

    def grad(n: int, m: int, x: Vector, gd: Vector, g: Vector) -> None:
        nonlocal at_start, g_latest
        if not at_start:
            g_latest = objective.gradient(latest if np.array_equal(x, latest) else x.copy(), gd[0])
        g[:], at_start = g_latest, False

    def monitor(record: Iteration) -> None:
        run.move(record.x, record.f, g_latest)
        search = record.step, record.direction, record.restart, record.trials, record.slope
        run.count(*search, record.z, record.g_star)
        if record.gnorm >= eps and run.converged():  # in a norm that is easier to meet
            raise _Met

    x, w = run.x.copy(), np.empty(SLOTS * n + 1)
    c1, iterm = run.options.c1, math.ceil(min(run.maxiter - run.nit, 2**62))
    extras: dict[str, Any] = {"build": run.options.build, "monitor": monitor}
    try:
        flag = fmcg1(funct, grad, n, 1, x, eps, c1, iterm, w, len(w), 6, 0, **extras)
    except _Met:
        return Reason.CONVERGED
    if flag == 0 and not np.array_equal(x, run.x):
        # The final correction came with a predicted gradient. Keep it if the true one agrees.
        g = objective.gradient(latest, flag.f)
        if run.is_small(g):
            run.move(latest, flag.f, g)
    assert flag.reason is not None  # the arguments are correct
    return flag.reason
