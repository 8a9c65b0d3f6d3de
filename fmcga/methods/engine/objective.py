"""The one place where the user's functions are called, counted and limited."""

import math
import time
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._common.calling import as_vector, excuse, real_value, with_callers_settings
from ..._common.pairs import PAIRED_FUN, as_pair, form_of, lone_value
from ..._common.reasons import Reason, Stop
from ..._common.types import Vector
from ..options import Options
from .differences import Differences

COMPLEX_STEP = 1e-20  # nothing is subtracted, so it can be as small as single precision can carry
COMPLEX_SHARE = 1e-8  # of a tiny x, at most; the error is the square of this


class Objective:
    """A function and its gradient. It also remembers the lowest point seen.

    jac may read what fun left behind, so it is called only just after fun at the same point. Where
    that takes one more call of fun, the call is a *repeat*.

    Points given to it must not be changed afterwards: it keeps them without copying.
    """

    def __init__(self, fun: Callable[..., Any], jac: Any, args: Any, options: Options) -> None:
        if not callable(fun):
            raise TypeError(f"fun must be callable, got {fun!r:.60}")
        form = form_of(jac)
        self.fun = with_callers_settings(fun)
        self.jac = with_callers_settings(jac) if form == "callable" else None
        self.args = args if isinstance(args, tuple) else (args,)
        self.paired = form == "paired"  # fun returns (f, gradient)
        self.differences = None
        if form in ("2-point", "3-point"):
            # A cycle of references would keep fun and args alive until the collector comes.
            owner = weakref.proxy(self)
            self.differences = Differences(lambda x: owner.peek(x), form == "3-point", options)
        self.nfev = self.njev = 0
        self.uncounted = 0  # the repeats among nfev
        self.maxfev, self.deadline = options.maxfev, math.inf
        self.scale = 1.0  # of the terms in f, whose rounding may leave an imaginary part
        self.floor = -math.inf  # a value below this means that there is no minimum
        self.started = False  # until then, a numerical error is the caller's to see
        self.error: str | None = None  # the words of the latest one since
        self.latest: tuple[Vector, Vector] | None = None  # (x, gradient), when paired
        self.terms_at: Vector | None = None  # the point for which jac needs no repeat
        self.best_f = math.inf
        self.best: tuple[Vector, Vector | None] | None = None  # with its gradient, once known

    @property
    def gradient_error(self) -> Vector | None:
        """The error of the latest gradient, if it came from careful differences."""
        return None if self.differences is None else self.differences.error

    def value(self, x: Vector) -> float:
        self.latest = None
        self._count()
        f, g = self._call(x.copy(), self.started)
        self.terms_at = x
        if g is not None:
            self.latest = x, g
        if -math.inf < f < self.best_f:
            self.best_f, self.best = f, (x, g)
            if f < self.floor:
                raise Stop(Reason.UNBOUNDED)
        return f

    def peek(self, x: Vector) -> float:
        """Return the value at a point that is only a probe. fun may overwrite this x."""
        self._count()
        return self._call(x, forgiving=True)[0]

    def gradient(self, x: Vector, f: float | None = None) -> Vector:
        """Return g, which may be kept here too and so must not be changed.

        Give f, if it is known, to spare differences a call.
        """
        for known in self.latest, self.best:
            if known is not None and known[0] is x and known[1] is not None:
                return known[1]
        if self.paired:
            self.value(x)  # which may be the lowest so far
            return self.gradient(x)
        if self.differences is not None:
            f = self.peek(x.copy()) if f is None else f
            g = self.differences.gradient(x, f) if math.isfinite(f) else np.full_like(x, math.nan)
            self.njev += 1
            return g
        if self.jac is None:
            return self._derive(x)
        is_best = self.best is not None and _same(self.best[0], x)
        has_terms = _same(self.terms_at, x) or math.isfinite(self._repeat(x, is_best))
        g = self._derive(x) if has_terms else np.full_like(x, math.nan)
        if is_best:
            self.best = x, g
        return g

    def _repeat(self, x: Vector, is_best: bool) -> float:
        """Call fun for its terms alone. The value is no trial, and maxtime does not refuse it."""
        self._check_maxfev(keep_one=not is_best)
        self.nfev += 1
        self.uncounted += 1
        return self._call(x.copy(), forgiving=True)[0]

    def _derive(self, x: Vector) -> Vector:
        """Return the gradient from jac, or else from complex steps."""
        self.njev += 1
        self.terms_at = None  # jac may use them up, as a backward sweep does its tape
        try:
            if self.jac is None:
                return self._by_complex_steps(x)
            return as_vector(self.jac(x.copy(), *self.args), len(x), "jac", self.scale)
        except Exception as error:
            self.error = excuse(error, self.started)
            return np.full_like(x, math.nan)

    def _by_complex_steps(self, x: Vector) -> Vector:
        g = np.empty_like(x)
        for i in range(len(x)):
            point = x.astype(complex)
            step = min(COMPLEX_STEP, COMPLEX_SHARE * abs(x[i])) or COMPLEX_STEP
            point[i] += 1j * step
            self._count()
            f = np.asarray(self.fun(point, *self.args))
            if f.dtype.kind != "c":
                raise TypeError("with jac='cs', fun must return a complex number for a complex x")
            g[i] = f.item().imag / step
        return g

    def _call(self, x: Vector, forgiving: bool) -> tuple[float, Vector | None]:
        """Hand x to fun, which may keep or overwrite it. Return f and, if paired, the gradient."""
        self.terms_at = None
        n = len(x)
        self.njev += self.paired
        f = math.inf
        try:
            returned = self.fun(x, *self.args)
            del x  # before the gradient is copied
            if not self.paired:
                return lone_value(returned, "fun(x, *args)", self.scale), None
            f = real_value(as_pair(returned)[0], "fun(x, *args)[0]", self.scale)
            if math.isfinite(f):  # outside its domain it need not trouble to return a gradient
                return f, as_vector(returned[1], n, PAIRED_FUN, self.scale)
        except Exception as error:
            self.error = excuse(error, forgiving)
        return f, np.full(n, math.nan) if self.paired else None

    def _count(self) -> None:
        """Count a call of fun that is no repeat, unless a limit refuses it."""
        self._check_maxfev(keep_one=True)
        if self.deadline < math.inf and time.perf_counter() > self.deadline:
            raise Stop(Reason.TIME_LIMIT)
        self.nfev += 1

    def _check_maxfev(self, keep_one: bool) -> None:
        """A run that ends here returns its lowest point, whose gradient may need one more call."""
        lacks_gradient = self.jac is not None and self.best is not None and self.best[1] is None
        if self.nfev + 1 + (keep_one and lacks_gradient) > self.maxfev:
            raise Stop(Reason.CALL_LIMIT)


def _same(known: Vector | None, x: Vector) -> bool:
    """Tell whether x is a known point. A search that goes back to a trial computes it anew."""
    return known is x or (known is not None and np.array_equal(known, x))
