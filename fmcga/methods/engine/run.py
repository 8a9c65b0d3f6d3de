"""The state of a run, its stopping test, and what it tells the caller."""

import contextlib
import math
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..._common.calling import with_callers_settings, with_error
from ..._common.constants import EPSILON
from ..._common.derivative import SIGMAS
from ..._common.reasons import Reason, Stop
from ..._common.record import Iteration
from ..._common.signatures import parameters
from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from ..result import EXITS, Result, new_result
from .objective import Objective

ENDLESS = 1e20  # a fall of this many times the problem's scale is taken for no minimum
NOISE = 100 * EPSILON  # the relative noise assumed in f, until a failed search shows more


class Minimization:
    """The current point of a minimization, shared by the loop and the port's adapter."""

    def __init__(
        self,
        key: str,
        objective: Objective,
        x: Vector,
        callback: Callable[..., Any] | None,
        options: Options,
    ) -> None:
        self.key, self.objective, self.options = key, objective, options
        self.x, self.f, self.g, self.gnorm = x, math.nan, np.full_like(x, math.nan), math.nan
        self.f_start = math.nan
        self.nit = 0
        self.g_error: Vector | None = None  # of careful differences
        self.seen_noise = 0.0  # in f, as a failed search or careful differences showed it
        self.struggled = False  # whether a search has failed
        self.fields: Callable[[], dict[str, Any]] = dict  # what the method adds to the result
        self.error: Exception | None = None  # a numerical error of the last iteration
        self.gtol, self.norm, self.maxiter = options.gtol, options.norm, options.maxiter
        # Above this Euclidean norm, the caller's norm cannot be within gtol.
        self.near = self.gtol * math.sqrt(len(x)) * 1.01 if self.norm > 0 else math.inf
        self.callback = None if callback is None else _adapt(callback)
        self.history: list[Iteration] = []
        self.record = self.history.append if options.history else None
        if callable(options.history):
            self.record = with_callers_settings(options.history)
        self.allvecs = [x.copy()] if options.return_all else None
        self.watched = callback is not None or bool(
            options.history or options.return_all or options.progress
        )
        self.started = self.reported = time.perf_counter()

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
        scale = max(1.0, abs(self.f), self.gnorm * max(1.0, anorm(self.x)))
        objective.floor = self.f - ENDLESS * scale

    def move(self, x: Vector, f: float, g: Vector, gnorm: float | None = None) -> None:
        self.x, self.f, self.g, self.gnorm = x, f, g, gnorm or anorm(g)
        self.g_error = self.objective.gradient_error
        if self.objective.differences is not None and self.g_error is not None:
            self.seen_noise = max(self.seen_noise, SIGMAS * self.objective.differences.noise)

    @property
    def noise(self) -> float:
        """A change in f of this size says nothing."""
        return max(self.seen_noise, NOISE * abs(self.f))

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
        # Steps judged by slope alone may raise f by its noise, but no more than that in all.
        if not (self.gnorm <= self.near and self.f <= self.f_start + self.noise):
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
        self.error, self.objective.error = self.objective.error, None
        if not self.watched:
            return
        calls = self.objective.nfev, self.objective.njev
        if self.record is not None:
            search = step, kind, restart, tuple(trials)
            self.record(
                Iteration(
                    self.nit,
                    self.x.copy(),
                    self.f,
                    self.gnorm,
                    *search,
                    *calls,
                    slope,
                    z,
                    g_star,
                )
            )
        if self.allvecs is not None:
            self.allvecs.append(self.x.copy())
        interval, now = self.options.progress, time.perf_counter()
        if interval and (self.nit == 1 or now - self.reported >= interval):
            self.reported = now
            print(
                f"iteration {self.nit:6}  f = {self.f:.8e}  |g| = {self.gnorm:.2e}  "
                f"nfev = {calls[0]}  njev = {calls[1]}  {now - self.started:.1f} s",
                file=sys.stderr,
            )
        if self.callback is not None:
            try:
                self.callback(self)
            except StopIteration:
                raise Stop(Reason.CALLBACK) from None

    def result(self, reason: Reason) -> Result:
        objective = self.objective
        status, message = EXITS[reason]
        if status != 0:
            message = with_error(message, objective.error or self.error)
            self.move_to_best(evaluate=reason is not Reason.INTERRUPTED)
        result = new_result()
        result.update(message=message, success=status == 0, status=status, fun=np.float64(self.f))
        result.update(x=self.x, nit=self.nit, jac=self.g, nfev=objective.nfev, njev=objective.njev)
        result.update(self.fields(), method=self.key)
        if self.allvecs is not None:
            result.allvecs = self.allvecs
        if self.options.history and not callable(self.options.history):
            result.history = self.history
        if self.options.disp:
            print(
                f"{message}\n         Current function value: {self.f:g}\n"
                f"         Iterations: {self.nit}\n"
                f"         Function evaluations: {objective.nfev}\n"
                f"         Gradient evaluations: {objective.njev}"
            )
        return result

    def move_to_best(self, evaluate: bool = True) -> None:
        """Go to the lowest point seen. Without `evaluate`, its gradient is left unknown."""
        objective = self.objective
        if objective.best is not None and objective.best_f < self.f:
            x, f = objective.best[0], objective.best_f
            g = np.full_like(x, math.nan)
            with contextlib.suppress(Stop):  # a limit forbids the calls that differences would need
                g = objective.gradient(x, f) if evaluate else g
            self.move(x, f, g)


def _adapt(callback: Callable[..., Any]) -> Callable[[Minimization], object]:
    """Choose between SciPy's two forms of callback."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, got {callback!r:.60}")
    wants_result = parameters(callback) == ["intermediate_result"]
    call = with_callers_settings(callback)

    def with_result(run: Minimization) -> object:
        result = new_result()
        result.update(x=run.x.copy(), fun=np.float64(run.f), nit=run.nit)
        return call(intermediate_result=result)

    return with_result if wants_result else lambda run: call(run.x.copy())
