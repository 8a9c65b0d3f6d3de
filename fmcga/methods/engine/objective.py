"""The one place where the user's functions are called, counted and limited."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._common.calling import real_value, with_callers_settings
from ..._common.constants import EPSILON
from ..._common.reasons import Reason
from ..._common.types import Vector
from ..options import Options
from ..result import Stop
from . import differences


def as_vector(returned: object, n: int, name: str) -> Vector:
    """Copy what a function returned, because it may reuse its buffer."""
    array = np.asarray(returned)
    if returned is None or array.dtype.kind not in "fiuO":
        raise TypeError(f"{name} must return real numbers, got {returned!r:.60}")
    if array.size != n:
        raise ValueError(f"{name} returned {array.size} components, but x has {n}")
    return array.astype(float).ravel()


class Objective:
    """A function and its gradient. It also remembers the lowest point seen.

    Points given to it must not be changed afterwards: it keeps them without copying.
    """

    def __init__(self, fun: Callable[..., Any], jac: Any, args: Any, options: Options) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be callable, got {fun!r:.60}")
        known = jac is None or isinstance(jac, (bool, np.bool_)) or callable(jac)
        if not (known or (isinstance(jac, str) and jac in ("2-point", "3-point"))):
            raise (ValueError if isinstance(jac, str) else TypeError)(
                f"jac must be a callable, True, None, '2-point' or '3-point', got {jac!r:.60}"
            )
        self.fun = with_callers_settings(fun)
        self.jac = with_callers_settings(jac) if callable(jac) else None
        self.args = args if isinstance(args, tuple) else (args,)
        self.paired = jac is True or jac is np.True_  # fun returns (f, gradient)
        self.differenced = self.jac is None and not self.paired
        self.central = jac == "3-point"
        self.step, self.relative_step = options.eps, options.finite_diff_rel_step
        self.error = np.zeros(1)  # the rounding bound of the latest central differences
        self.nfev = self.njev = 0
        self.maxfev = options.maxfev
        self.deadline = math.inf
        self.floor = -math.inf  # a value below this means that there is no minimum
        self.latest: tuple[Vector, Vector] | None = None  # (x, gradient), when paired
        self.best_f = math.inf
        self.best: tuple[Vector, Vector | None] | None = None

    def value(self, x: Vector) -> float:
        self.latest = None
        f, g = self._call(x.copy())
        if g is not None:
            self.latest = x, g
        if -math.inf < f < self.best_f:
            self.best_f, self.best = f, (x, g)
            if f < self.floor:
                raise Stop(Reason.UNBOUNDED)
        return f

    def gradient(self, x: Vector, f: float | None = None) -> Vector:
        """Return a new array. Give f, if it is known, to spare differences a call."""
        if self.jac is not None:
            self.njev += 1
            try:
                return as_vector(self.jac(x.copy(), *self.args), len(x), "jac")
            except OverflowError:
                return np.full_like(x, math.nan)
        for known in self.latest, self.best:
            if self.paired and known is not None and known[0] is x and known[1] is not None:
                return known[1]
        if f is None or self.paired:
            f, g = self._call(x.copy())
            if g is not None:
                return g
        if self.central:
            g, self.error = differences.central(self._beside, x, f, self._steps(x, 1 / 3))
        else:
            g = differences.forward(self._beside, x, f, self._steps(x, 1 / 2))
        self.njev += 1
        return g

    def _steps(self, x: Vector, power: float) -> Vector:
        if self.step is not None:
            return np.broadcast_to(self.step, x.shape)
        relative = EPSILON**power if self.relative_step is None else self.relative_step
        return differences.relative_steps(x, relative)

    def _beside(self, x: Vector) -> float:
        return self._call(x)[0]

    def _call(self, x: Vector) -> tuple[float, Vector | None]:
        """Hand x to fun, which may keep or overwrite it. Return f and, if paired, the gradient."""
        if self.nfev + 1 > self.maxfev:
            raise Stop(Reason.CALL_LIMIT)
        if self.deadline < math.inf and time.perf_counter() > self.deadline:
            raise Stop(Reason.TIME_LIMIT)
        self.nfev += 1
        n = len(x)
        try:
            f = self.fun(x, *self.args)
        except OverflowError:
            f = (math.inf, np.full(n, math.nan)) if self.paired else math.inf
        del x  # before the gradient is copied
        if not self.paired:
            return real_value(f, "fun(x, *args)"), None
        self.njev += 1
        if not (isinstance(f, (tuple, list)) and len(f) == 2):
            raise TypeError(f"with jac=True, fun must return (f, gradient), got {f!r:.60}")
        height = real_value(f[0], "fun(x, *args)[0]")
        # Outside its domain a function need not trouble to return a gradient.
        gradient = f[1] if math.isfinite(height) else np.full(n, math.nan)
        return height, as_vector(gradient, n, "fun (with jac=True)")
