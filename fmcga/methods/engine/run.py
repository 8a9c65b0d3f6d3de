"""The state of a run, and its stopping test."""

import contextlib
import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..._common.constants import EPSILON
from ..._common.contradiction import disagreement
from ..._common.derivative import SIGMAS, noise_level
from ..._common.reasons import Reason, Stop
from ..._common.record import Iteration
from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .objective import Objective

ENDLESS = 1e20  # a fall of this many times the problem's scale is taken for no minimum
NOISE = 100 * EPSILON  # the relative noise assumed in f, until a failed search shows more
PLAUSIBLE = 1e-3  # a relative noise that needs no proof: an ODE solver's may reach it, unseen at x
SPREAD = 30.0  # close values share most of their rounding, so their jumps understate the noise


class Minimization:
    """The current point of a minimization, shared by the loop and the port's adapter."""

    def __init__(
        self,
        objective: Objective,
        x: Vector,
        options: Options,
        listeners: Sequence[Callable[[Iteration], object]] = (),
    ) -> None:
        self.objective, self.options, self.listeners = objective, options, listeners
        self.x, self.f, self.g, self.gnorm = x, math.nan, np.full_like(x, math.nan), math.nan
        self.f_start = math.nan
        self.f_lowest = math.inf  # of the start and the iterates
        self.nit = 0
        self.g_error: Vector | None = None  # of careful differences
        self.seen_noise = 0.0  # in f, as a failed search or careful differences showed it
        self.failures = 0  # of searches
        self.failed_along: Vector | None = None  # the unit vector of the latest
        self.fields: Callable[[], dict[str, Any]] = dict  # what the method adds to the result
        self.error: str | None = None  # a numerical error of the last iteration
        self.gtol, self.norm, self.maxiter = options.gtol, options.norm, options.maxiter
        # Above this Euclidean norm, the caller's norm cannot be within gtol.
        self.near = self.gtol * math.sqrt(len(x)) * 1.01 if self.norm > 0 else math.inf
        self.started = time.perf_counter()

    def begin(self) -> None:
        """Evaluate the start."""
        objective = self.objective
        self.f = self.f_start = objective.value(self.x)
        objective.deadline = self.started + self.options.maxtime
        if math.isfinite(self.f):
            self.move(self.x, self.f, objective.gradient(self.x, self.f))
        if not math.isfinite(self.gnorm):
            raise Stop(Reason.NON_FINITE_START)
        objective.started = True
        scale = max(abs(self.f), self.gnorm * max(1.0, anorm(self.x)))
        objective.floor = self.f - ENDLESS * max(1.0, scale)
        objective.scale = min(1.0, scale)  # no more, since a wild start says nothing of the rest

    def move(self, x: Vector, f: float, g: Vector) -> None:
        self.x, self.f, self.g, self.gnorm = x, f, g, anorm(g)
        self.f_lowest = min(self.f_lowest, f)
        self.g_error = self.objective.gradient_error
        if self.objective.differences is not None and self.g_error is not None:
            self.seen_noise = max(self.seen_noise, SIGMAS * self.objective.differences.noise)

    @property
    def noise(self) -> float:
        """A change in f of this size says nothing."""
        return max(self.seen_noise, NOISE * abs(self.f))

    def credible_noise(self, estimate: float) -> float:
        """Limit a large estimate of the noise, which may be the wall of a pit, by measuring here.

        Its size alone cannot refute it: where f is 0 by cancellation, the noise exceeds f.
        """
        if estimate <= PLAUSIBLE * max(abs(self.f), abs(self.f_start)):
            return estimate
        return min(estimate, SPREAD * noise_level(self.objective.peek, self.x, self.f))

    def is_rough(self) -> bool:
        """Tell whether g came from a cheap formula."""
        return self.objective.differences is not None and self.g_error is None

    def refine_differences(self) -> bool:
        """Replace a cheap gradient, which may be to blame for a failure. Tell if there was one."""
        differences = self.objective.differences
        if differences is None or not self.is_rough():
            return False
        self.move(self.x, self.f, differences.careful(self.x, self.f))
        self.objective.njev += 1
        if not math.isfinite(self.gnorm):
            raise Stop(Reason.NON_FINITE)
        return True

    def reason_to_stop(self) -> Reason | None:
        if self.converged():
            return Reason.CONVERGED
        if self.nit >= self.maxiter:
            return Reason.ITERATION_LIMIT
        # A gradient within one standard deviation of zero gives no direction.
        error = 0.0 if self.g_error is None else anorm(np.nan_to_num(self.g_error, posinf=0.0))
        return Reason.ROUNDING if self.gnorm <= error / SIGMAS else None

    def converged(self) -> bool:
        if not self.meets_gtol():
            return False
        # Steps judged by slope alone may raise f by its noise, but no more than that in all.
        rise = self.f - self.f_lowest
        return rise <= NOISE * abs(self.f) or rise <= self.credible_noise(self.noise)

    def meets_gtol(self) -> bool:
        if not self.gnorm <= self.near:
            return False
        if self.objective.differences is None:
            return self.is_small(self.g)
        return self.g_error is not None and self.is_small(np.abs(self.g) + self.g_error)

    def is_small(self, g: Vector) -> bool:
        largest = np.abs(g).max()
        if self.norm != math.inf and largest > 0.0:  # scaled, so that powers cannot underflow
            largest *= np.linalg.norm(g / largest, self.norm)
        return bool(largest <= self.gtol)

    def count(
        self,
        step: float,
        kind: str,
        restart: str | None,
        trials: Iterable[tuple[float, float]],
        slope: float,
        z: Vector | None = None,
        g_star: Vector | None = None,
    ) -> None:
        """Count an iteration that ended at the current point, and report it."""
        self.nit += 1
        objective = self.objective
        self.error, objective.error = objective.error, None
        objective.terms_at = None  # a listener may call fun too
        if self.listeners:
            point = self.nit, self.x, self.f, self.gnorm
            search = step, kind, restart, tuple(trials)
            calls = objective.nfev, objective.njev
            record = Iteration(*point, *search, *calls, slope, z, g_star, objective.uncounted)
            for listen in self.listeners:
                listen(record)

    def gradient_is_wrong(self) -> bool:
        """Tell whether differences contradict a given gradient, where it last misled a search."""
        if self.objective.differences is not None:
            return False
        u = self.g / self.gnorm if self.failed_along is None else self.failed_along
        here, given = (self.objective.peek, self.x, self.f), float(self.g.dot(u))
        excess, found = disagreement(*here, given, u, noise_level(*here), self.gtol)
        if not excess:
            return False
        # A difference is a mean over its step, within which g may swing too finely for f to show.
        ends = [self.objective.gradient(self.x + h * u).dot(u) for h in (found.step, -found.step)]
        return bool(abs(sum(ends) / 2.0 - given) < excess)

    def move_to_best(self, evaluate: bool = True) -> None:
        """Go to the lowest point seen. Without `evaluate`, its gradient is left unknown."""
        objective = self.objective
        if objective.best is not None and objective.best_f < self.f:
            x, f = objective.best[0], objective.best_f
            g = np.full_like(x, math.nan)
            with contextlib.suppress(Stop):  # a limit forbids the calls that differences would need
                g = objective.gradient(x, f) if evaluate else g
            self.move(x, f, g)
