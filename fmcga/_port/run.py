"""All that FMCG2 does besides the report's steps: guards of our own, records and IFLAG."""

import math
import time
import warnings
from collections.abc import Callable

import numpy as np

from .._common.calling import with_callers_settings, with_error
from .._common.legacy import ZERO_GD
from .._common.reasons import Reason, Stop
from .._common.record import Iteration
from .._common.types import Vector
from ..anorm import anorm
from .callbacks import Callbacks
from .cdc.machine import TOO_LONG
from .iflag import EXITS, FLAT_START, UNFILLED, UNMOVED, Iflag, is_flat_start
from .line import MAX_TRIES, Search
from .unset_gd import is_suspected, is_unset
from .workspace import Vectors

Monitor = Callable[[Iteration], object]
Show = Callable[[int, Vector, float, Vector], object]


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
        self.error: str | None = None  # a numerical error of the last iteration
        self.started = time.perf_counter()

    def start(self) -> None:
        """Evaluate F and g at the starting point."""
        self.f = self.f_start = self.calls.at(self.v.x)
        self.v.g.fill(math.nan)
        if math.isfinite(self.f):
            self.calls.gradient()
        self.calls.started, self.gnorm = True, anorm(self.v.g)
        self._print()
        if not math.isfinite(self.f):
            raise Stop(Reason.NON_FINITE_START)
        if not math.isfinite(self.gnorm):
            raise Stop(Reason.NON_FINITE_GRADIENT)

    def arrive(self, search: Search) -> Search:
        """Evaluate g at the step just taken. Return the search, shortened if g has no value."""
        calls, f_old = self.calls, self.f
        self.f = search.f
        self.iterations += 1
        if search.step != search.trials[-1][0]:
            calls.repeat()
        calls.gradient()
        self.gnorm = anorm(self.v.g)
        return search if math.isfinite(self.gnorm) else self._retreat(search, f_old)

    def report(self, search: Search, slope: float) -> None:
        """Print and record an iteration. Stop if nothing can follow it."""
        v, calls = self.v, self.calls
        self.error, calls.error = calls.error, None
        self._print()
        if self.monitor is not None:
            record = Iteration(
                iteration=self.iterations,
                x=np.array(v.x, float),
                f=float(self.f),
                gnorm=self.gnorm,
                step=float(search.step),
                direction=self.direction,
                restart=self.restart or None,
                trials=tuple((float(a), float(fa)) for a, fa in search.trials),
                nf=calls.nf,
                ng=calls.ng,
                slope=float(slope),
                z=np.array(v.z, float),
                g_star=np.array(v.g_star, float),
                uncounted=calls.uncounted,
            )
            self.monitor(record)
        if search.failure:
            raise Stop(search.failure)

    def recover(self, failure: Reason) -> None:
        """After a failed search, stop unless one along -g could do better."""
        if self.direction == "steepest":
            self.check_gd()
            raise Stop(failure)

    def check_gd(self) -> None:
        """When the run is over, give another reason if FUNCT seems never to have set GD."""
        if is_unset(self.calls, self.f, self.eps):
            raise Stop(Reason.GD_UNSET)

    def finish(self, reason: Reason) -> Iflag:
        """Return IFLAG."""
        calls = self.calls
        if calls.too_long:
            warnings.warn(TOO_LONG, RuntimeWarning, stacklevel=4)  # at the call of fmcg1
        code, message = EXITS[reason]
        flag = Iflag(code)
        flag.reason = reason
        flag.f, flag.g = float(self.f), np.array(self.v.g, float)
        flag.iterations, flag.nf, flag.ng = self.iterations, calls.nf, calls.ng
        flag.uncounted, flag.seconds = calls.uncounted, time.perf_counter() - self.started
        if reason is Reason.NON_FINITE_GRADIENT and calls.fills_g:
            message += UNFILLED
        if reason is Reason.ROUNDING and self.iterations == 0:
            message += UNMOVED
        if is_flat_start(flag):
            message += FLAT_START
        flag.message = with_error(message, calls.error or self.error) if code else message
        if reason is Reason.GD_UNSET or (code and is_suspected(calls)):
            flag.message += f". {ZERO_GD}"
        return flag

    def _retreat(self, search: Search, f_old: float) -> Search:
        """Halve the step just taken until g has a value, for as long as F is still lower."""
        x, d, step = self.v.x, self.v.d, search.step
        farthest, g_farthest = x.copy(), self.v.g.copy()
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
