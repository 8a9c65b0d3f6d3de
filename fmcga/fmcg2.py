"""FMCG2: Nazareth's three-term iteration with Dixon's correction for inexact searches.

The numbered comments are the report's steps, and each formula is in the order of operations that
gives its printed digits. docs/algorithm.md says which parts are stated and which recovered.
"""

import itertools
import math

import numpy as np

from ._common.builds import FINAL_BUILD, Build
from ._common.reasons import Reason, Stop
from ._common.sections import sections
from ._common.types import Funct, Grad, Vector
from ._port.callbacks import Callbacks
from ._port.iflag import EXITS, Iflag
from ._port.run import Monitor, Run, Show
from ._port.workspace import Vectors, name_slots
from .anorm import anorm
from .bnorm import bnorm
from .lserch import lserch
from .value import value


def fmcg2(
    funct: Funct,
    grad: Grad,
    slots: Vector,
    gd: Vector,
    eps: float,
    c1: float,
    iterm: int,
    *,
    build: Build = FINAL_BUILD,
    monitor: Monitor | None = None,
    show: Show | None = None,
) -> Iflag:
    """Run the iteration on a workspace that is already split. Nothing is checked.

    Parameters
    ----------
    funct, grad, eps, c1, iterm, build, monitor
        As for `fmcg1`, which is the usual way in.
    slots : ndarray, shape (19, n)
        The vectors. Row 0 holds the start on entry and the best point from then on.
    gd : ndarray, shape (m,)
        The terms that `funct` leaves for `grad`.
    show : callable, optional
        ``show(iteration, x, f, g)`` prints the start (iteration 0) and each later point.

    Returns
    -------
    int
        IFLAG, as for `fmcg1`.
    """
    vectors = name_slots(slots)
    run = Run(Callbacks(funct, grad, vectors, gd), vectors, eps, monitor, show)
    with np.errstate(all="ignore"):  # overflow is caught by testing the scalars
        try:
            return run.finish(_iterate(run, vectors, eps, c1, iterm, build))
        except Stop as stop:
            if stop.reason not in EXITS:  # a limit of `minimize`, which has no IFLAG
                raise
            return run.finish(stop.reason)


def _iterate(run: Run, v: Vectors, eps: float, c1: float, iterm: int, build: Build) -> Reason:
    x, g, g_old, p, p_prev, q, h, d, y, y_prev, z, w, g_star, _ = v
    n, calls = len(x), run.calls
    parts = sections(n)  # each `for i in parts` is a DO loop over the entries, many at a time

    # 1, 2. Evaluate F and g, and begin along -g.
    run.start()
    if run.gnorm < eps:
        run.check_gd()  # ours
        return Reason.CONVERGED
    if iterm == 0:
        return Reason.ITERATION_LIMIT
    p[:] = -g

    while True:
        z[:] = w[:] = p_prev[:] = 0.0  # a cycle begins
        h[:] = p
        slope, pnorm, hh = bnorm(g, p), anorm(p), bnorm(h, h)
        for j in itertools.count(1):
            # 3. Search along p.
            if not -math.inf < slope < 0.0:  # ours
                return Reason.OUT_OF_RANGE
            search = lserch(calls.along, run.f, slope, build=build, unit=1 / pnorm)
            if search.failure and search.step == 0.0:  # ours: try -g before giving up
                run.recover(search.failure)
                run.restart, z[:] = "search failed", 0.0
                break

            # 4. Take the step, and evaluate g there.
            alpha = search.step
            for i in parts:
                x[i] += np.multiply(alpha, p[i], out=d[i])
            g_old[:] = g
            search = run.arrive(search)

            # 6a. x - z and g* predict what exact searches would have given. theta is the exact
            # step as a multiple of d. This comes before step 5, whose correction needs z.
            np.subtract(g, g_old, out=y)
            theta_minus_1 = -value(g, p, y, p)
            for i in parts:
                z[i] -= theta_minus_1 * d[i]
                w[i] -= theta_minus_1 * y[i]
                np.subtract(g[i], w[i], out=g_star[i])
            run.report(search, slope)

            # 5. Stop.
            if run.gnorm < eps:
                run.check_gd()  # ours
                _final_correction(run, v, eps)
                return Reason.CONVERGED
            if run.iterations >= iterm:
                return Reason.ITERATION_LIMIT

            # 6b. Nazareth's three terms. q becomes p at once; a restart overwrites it.
            gamma = value(y, y, y, p)
            beta = value(y, y_prev, y_prev, p_prev) if j > 1 else 0.0
            for i in parts:
                np.subtract(beta * p_prev[i], y[i], out=q[i])
                q[i] += gamma * p[i]
                p_prev[i], y_prev[i], p[i] = p[i], y[i], q[i]

            # 7. Restart if q is of no use.
            pnorm, slope = anorm(q), bnorm(q, g)
            run.restart = _reason_to_restart(v, c1, j, run.gnorm, pnorm, slope, hh)
            if run.restart:
                break

            # 8. Go on along q, for at most n + 1 directions in a cycle.
            if j > n:
                run.restart = "cycle complete"
                break
            run.direction = "conjugate"

        # 9. Is z downhill enough? The sign is the report's, though x - z is the better point.
        if c1 * anorm(z) * run.gnorm < -bnorm(z, g):
            run.direction, p[:] = "correction", z  # 11. Restart along z.
        else:
            run.direction, p[:] = "steepest", -g  # 10. Restart along -g.


def _reason_to_restart(
    v: Vectors, c1: float, j: int, gnorm: float, qnorm: float, qg: float, hh: float
) -> str:
    """Apply the tests of step 7. Return the name of the first that holds, or nothing."""
    if not math.isfinite(qnorm):  # ours
        return "zero denominator"
    if c1 * qnorm * gnorm >= -qg:
        return "not downhill"
    if anorm(v.g_star) <= c1 * gnorm:
        return "model exhausted"
    if qnorm <= c1 * gnorm:
        return "direction vanished"
    if j >= 2:
        hy = bnorm(v.h, v.y)
        if hy * hy > 0.2 * hh * bnorm(v.y, v.y):
            return "conjugacy lost"
    return ""


def _final_correction(run: Run, v: Vectors, eps: float) -> None:
    """End at x - z, with g* as the gradient. Ours: only if that does no harm."""
    f = run.calls.at(v.x - v.z) if math.isfinite(anorm(v.z)) else math.inf
    # Two printed runs take a correction that raises F, by less than the last bit of x can.
    rounding = run.gnorm * anorm(v.x) * 2.0**-47
    if -math.inf < f <= min(run.f + rounding, run.f_start) and anorm(v.g_star) < eps:
        v.x[:] -= v.z
        run.f, v.g[:] = f, v.g_star
