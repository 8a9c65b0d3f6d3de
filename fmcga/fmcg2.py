"""FMCG2: Nazareth's three-term iteration with Dixon's correction for inexact searches.

The numbers in the comments are the lines of the algorithm in docs/algorithm.md.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from ._builds import FINAL_BUILD, Build
from ._callbacks import Callbacks, as_callers
from ._results import Iflag, Iteration, iflag
from ._types import Funct, Grad, Vector
from .anorm import anorm
from .bnorm import bnorm
from .lserch import lserch
from .value import value

EXITS = {
    "converged": (0, "the norm of the gradient is below eps"),
    "iterm": (1, "the iteration limit iterm was reached"),
    "rounding": (2, "no further decrease: changes in F are lost in rounding; try a larger eps"),
    "gradient": (
        2,
        "no further decrease: F rises where the gradient says it falls, so grad is wrong "
        "or F is not smooth here; try fmcga.check_gradient",
    ),
    "unbounded": (2, "F appears to be unbounded below"),
    "non-finite": (2, "no further decrease: F is non-finite just beyond this point"),
    "start": (2, "F is non-finite at the starting point"),
    "no gradient": (2, "the gradient is non-finite, or grad left an entry of g unset"),
    "range": (2, "the square of the gradient is out of floating-point range; rescale F"),
}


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
    monitor: Callable[[Iteration], object] | None = None,
    show: Callable[[int, Vector, float, Vector], object] | None = None,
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
    started = time.perf_counter()
    x, temp, g, y, y_prev, p, p_prev, z, g_star, h = slots[:10]
    n = len(x)
    calls = Callbacks(funct, grad, x, temp, gd)
    if monitor is not None:
        monitor = as_callers(monitor)
    iterations = 0

    def finish(reason: str) -> Iflag:
        seconds = time.perf_counter() - started
        return iflag(*EXITS[reason], f, g.copy(), iterations, calls.nf, calls.ng, seconds)

    with np.errstate(all="ignore"):  # overflow is caught by testing the scalars
        temp[:] = x
        f = calls.value()
        if math.isfinite(f):
            calls.gradient(g)
        else:
            g.fill(math.nan)
        gnorm = anorm(g)
        if show is not None:
            show(0, x, f, g)
        if not math.isfinite(gnorm):
            return finish("no gradient" if math.isfinite(f) else "start")
        if gnorm < eps or iterm == 0:
            return finish("converged" if gnorm < eps else "iterm")

        kind, per_yp = "steepest", 0.0
        restart: str | None = None
        while True:
            if kind != "conjugate":  # begin a cycle
                if kind == "steepest":
                    np.negative(g, p)
                else:
                    p[:] = z
                j, h[:], z[:], g_star[:] = 0, p, 0.0, g
                slope = bnorm(g, p)
                pnorm = hnorm = anorm(p)
            if not -math.inf < slope < 0.0:
                return finish("range")

            # 1. Search along p, move, and evaluate the gradient.
            calls.p = p
            alpha, f, trials, failure = lserch(
                calls.along, f, slope, build=build, unit=1.0 / pnorm, keep=calls.keep
            )
            if alpha == 0.0:
                if kind == "steepest":
                    return finish(failure or "rounding")
                kind, restart = "steepest", "search failed"
                continue
            if alpha != trials[-1][0]:
                calls.restore()
            x += np.multiply(p, alpha, temp)
            g, y, y_prev = y_prev, g, y  # y holds the old gradient until line 2
            calls.gradient(g)
            gnorm = anorm(g)
            j += 1
            iterations += 1
            if show is not None:
                show(iterations, x, f, g)
            if monitor is not None:
                search = alpha, kind, restart, tuple(trials)
                monitor(Iteration(iterations, x.copy(), f, gnorm, *search, calls.nf, calls.ng))
            if failure or not math.isfinite(gnorm):
                return finish(failure or "no gradient")

            # 2. x - z and g_star predict what exact searches would have given.
            np.subtract(g, y, y)
            t = -value(g, p, y, p)
            z -= np.multiply(p, t * alpha, temp)
            g_star += np.multiply(y, 1.0 + t, temp)
            predicted = anorm(g_star)

            # 3. Stop, after the final correction. Ours: keep it only if it does no harm.
            if gnorm < eps:
                np.subtract(x, z, temp)
                corrected = calls.value() if math.isfinite(t) else math.inf
                if -math.inf < corrected <= f and predicted < eps:
                    x -= z
                    f, g = corrected, g_star
                return finish("converged")
            if iterations >= iterm:
                return finish("iterm")

            # 4. Nazareth's three terms, built where p_prev was.
            per_yp, per_yp_prev = (1.0 + t) / -slope, per_yp  # 1/y.p, since y.p = g.p - slope
            q, ynorm = p_prev, anorm(y)
            np.multiply(p, ynorm * per_yp * ynorm, temp)
            if j >= 2:
                q *= bnorm(y, y_prev) * per_yp_prev
                temp += q
            np.subtract(temp, y, q)

            # 5. Go on along q unless a test calls for a restart.
            qnorm, slope = anorm(q), bnorm(q, g)
            if not math.isfinite(qnorm + predicted):
                restart = "zero denominator"
            elif c1 * qnorm * gnorm >= -slope:
                restart = "not downhill"
            elif predicted <= c1 * gnorm:
                restart = "model exhausted"
            elif qnorm <= c1 * gnorm:
                restart = "direction vanished"
            elif j > n:
                restart = "cycle complete"
            elif j >= 2 and abs(bnorm(h, y)) > math.sqrt(0.2) * hnorm * ynorm:
                restart = "conjugacy lost"
            else:
                p_prev, p = p, q
                kind, restart, pnorm = "conjugate", None, qnorm
                continue

            # 6. Restart along z if it is downhill enough. The sign is the report's.
            downhill = c1 * anorm(z) * gnorm < -bnorm(z, g) < math.inf
            kind = "correction" if downhill else "steepest"
