"""All that FMCG2 does besides the report's steps: guards of our own, records and IFLAG."""

import math
import time
from collections.abc import Callable

import numpy as np

from .._common.calling import with_callers_settings, with_error
from .._common.reasons import Reason
from .._common.record import Iteration
from .._common.types import Vector
from ..anorm import anorm
from ..bnorm import bnorm
from .callbacks import Callbacks
from .iflag import EXITS, UNFILLED, Iflag
from .line import MAX_TRIES, Search
from .workspace import Vectors

Monitor = Callable[[Iteration], object]
Show = Callable[[int, Vector, float, Vector], object]


class Halt(Exception):
    """One of our guards ends the run."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class Run:
    """F and the norm of g at the current point, and the count of iterations."""

    def __init__(
        self, calls: Callbacks, v: Vectors, eps: float, monitor: Monitor | None, show: Show | None
    ) -> None:
        self.calls, self.v, self.eps, self.show = calls, v, eps, show
        self.monitor = None if monitor is None else with_callers_settings(monitor)
        self.f = self.f_start = self.gnorm = math.nan
        self.iterations = 0
        self.direction, self.restart = "steepest", ""  # of the iteration under way
        self.from_earlier_trial = False  # whether GRAD last ran on a GD that was restored
        self.reads_common = False  # whether GRAD takes terms from FUNCT other than through GD
        self.error: Exception | None = None  # a numerical error of the last iteration
        self.started = time.perf_counter()

    def start(self) -> None:
        """Evaluate F and g at the starting point."""
        self.f = self.f_start = self.calls.start()
        self.gnorm = anorm(self.v.g)
        self._print()
        if not math.isfinite(self.f):
            raise Halt(Reason.NON_FINITE_START)
        if not math.isfinite(self.gnorm):
            raise Halt(Reason.NON_FINITE_GRADIENT)
        if self.calls.misses_gd(self.f, self.eps):
            raise Halt(Reason.GD_UNSET)

    def arrive(self, search: Search) -> Search:
        """Evaluate g at the step just taken. Return the search, shortened if g has no value."""
        calls, f_old = self.calls, self.f
        self.f = search.f
        self.iterations += 1
        self.from_earlier_trial = search.step != search.trials[-1][0]
        if self.from_earlier_trial and (self.reads_common or calls.gd_is_idle()):
            calls.at(self.v.x)  # for any terms in COMMON, which cannot be restored
            self.from_earlier_trial = False
        elif self.from_earlier_trial:
            calls.restore()
        calls.gradient()
        self.gnorm = anorm(self.v.g)
        if self.from_earlier_trial and (self.gnorm < self.eps or self._looks_stale(search)):
            self._g_was_stale()
        return search if math.isfinite(self.gnorm) else self._retreat(search, f_old)

    def report(self, search: Search, slope: float) -> None:
        """Print and record an iteration. Stop if nothing can follow it."""
        v, calls = self.v, self.calls
        self.error, calls.error = calls.error, None
        self._print()
        if self.monitor is not None:
            record = Iteration(
                iteration=self.iterations,
                x=v.x.astype(float),
                f=float(self.f),
                gnorm=self.gnorm,
                step=float(search.step),
                direction=self.direction,
                restart=self.restart or None,
                trials=tuple((float(a), float(fa)) for a, fa in search.trials),
                nf=calls.nf,
                ng=calls.ng,
                slope=float(slope),
                z=v.z.astype(float),
                g_star=v.g_star.astype(float),
            )
            self.monitor(record)
        if search.failure:
            raise Halt(search.failure)

    def recover(self, failure: Reason) -> None:
        """After a failed search, stop unless one along -g could do better."""
        if not self._g_was_stale() and self.direction == "steepest":
            raise Halt(failure)
        if not math.isfinite(self.gnorm):
            raise Halt(Reason.NON_FINITE_GRADIENT)
        if self.gnorm < self.eps:
            raise Halt(Reason.CONVERGED)

    def finish(self, reason: Reason) -> Iflag:
        """Make sure that g belongs to x, and return IFLAG."""
        self._g_was_stale()
        if self.iterations and self.calls.misses_gd(self.f, self.eps):
            reason = Reason.GD_UNSET
        code, message = EXITS[reason]
        if reason is Reason.NON_FINITE_GRADIENT and self.calls.fills_g:
            message += UNFILLED
        flag = Iflag(code)
        flag.reason = reason
        flag.message = with_error(message, self.calls.error or self.error) if code else message
        flag.f, flag.g = float(self.f), self.v.g.astype(float)
        flag.iterations, flag.nf, flag.ng = self.iterations, self.calls.nf, self.calls.ng
        flag.seconds = time.perf_counter() - self.started
        return flag

    def _looks_stale(self, search: Search) -> bool:
        """Tell, without a call, whether g fits the last trial better than the step taken.

        Where F is convex along p, the true tangent at the step taken passes below that trial, and
        a line with that trial's own slope passes above it.
        """
        step, f = search.trials[-1]
        tangent = search.f + (step - search.step) * bnorm(self.v.g, self.v.p)
        return tangent > f or not math.isfinite(tangent)

    def _g_was_stale(self) -> bool:
        """Tell whether GRAD used the terms of another trial, as through COMMON, and mend g."""
        if not self.from_earlier_trial:
            return False
        before, self.from_earlier_trial = self.v.g.astype(float), False
        self.calls.at(self.v.x)
        self.calls.gradient()
        self.gnorm = anorm(self.v.g)
        self.reads_common = not np.array_equal(before, self.v.g.astype(float), equal_nan=True)
        return self.reads_common

    def _retreat(self, search: Search, f_old: float) -> Search:
        """Halve the step just taken until g has a value, for as long as F is still lower."""
        x, d, step = self.v.x, self.v.d, search.step
        farthest, g_farthest, self.from_earlier_trial = x.copy(), self.v.g.copy(), False
        for _ in range(MAX_TRIES):
            step /= 2.0
            d /= 2.0
            f = self.calls.at(x - d)
            search.trials.append((step, f))
            if not -math.inf < f < f_old:
                break
            x -= d
            self.f = f
            self.calls.gradient()
            self.gnorm = anorm(self.v.g)
            if math.isfinite(self.gnorm):
                return search._replace(step=step, f=f)
        x[:], self.v.g[:], self.f = farthest, g_farthest, search.f
        return search._replace(failure=Reason.NON_FINITE_GRADIENT)

    def _print(self) -> None:
        if self.show is not None:
            x, g = np.asarray(self.v.x, float), np.asarray(self.v.g, float)
            self.show(self.iterations, x, float(self.f), g)
