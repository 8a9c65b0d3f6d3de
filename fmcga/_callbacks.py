"""The one place where FUNCT and GRAD are called and counted."""

import contextvars
import functools
import inspect
import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ._types import Funct, Grad, Vector

FUNCT_FORM = "funct(n, m, x, gd) -> float"
GRAD_FORM = "grad(n, m, x, gd, g)"


class Callbacks:
    """Evaluate F along x + step*p, and keep GD true to the point where GRAD is called.

    The callbacks see only `point`, a scratch vector, so writing into it does no harm.
    """

    def __init__(self, funct: Funct, grad: Grad, x: Vector, point: Vector, gd: Vector) -> None:
        self.funct, self.grad = as_callers(funct), as_callers(grad)
        self.x, self.point, self.gd = x, point, gd
        self.p = x  # the direction, set before each search
        self.n, self.m = len(x), len(gd)
        self.nf = self.ng = 0
        self.kept: Vector | None = None

    def value(self) -> float:
        """Return F at `point`."""
        self.nf += 1
        try:
            f = self.funct(self.n, self.m, self.point, self.gd)
        except OverflowError:
            return math.inf
        return real_value(f, FUNCT_FORM)

    def along(self, step: float) -> float:
        """Return F at x + step*p."""
        point = self.point
        np.multiply(self.p, step, point)
        point += self.x
        return self.value()

    def keep(self) -> None:
        """Set aside the GD of the latest trial."""
        if self.kept is None:
            self.kept = np.empty_like(self.gd)
        self.kept[:] = self.gd

    def restore(self) -> None:
        """Bring back the GD that was set aside."""
        self.gd[:] = self.kept

    def gradient(self, g: Vector) -> None:
        """Fill g with the gradient at x."""
        self.ng += 1
        self.point[:] = self.x
        g.fill(math.nan)  # so that an entry left unset cannot pass for a stale value
        returned = self.grad(self.n, self.m, self.point, self.gd, g)
        # A returned number is an error code or a stray value, unless it can be the gradient.
        if returned is None or returned is g:
            return
        vector = np.asarray(returned)
        if vector.ndim == 0 and not (self.n == 1 and math.isnan(g[0])):
            return
        if vector.size != self.n or vector.dtype.kind not in "fiuO":
            raise ValueError(
                f"grad must fill g or return n = {self.n} real numbers; "
                f"it returned {vector.size} of type {vector.dtype}"
            )
        g[:] = vector.ravel()


def as_callers(function: Callable[..., Any]) -> Callable[..., Any]:
    """Bind a function to the current NumPy error settings, since a run silences its own."""
    if np.__version__.startswith("1."):
        return np.errstate(**np.geterr())(function)
    # NumPy 2 keeps them in a context variable, and this way in is ten times as fast.
    return functools.partial(contextvars.copy_context().run, function)


def real_value(f: object, form: str) -> float:
    """Convert what an objective returned, or say what it should have returned."""
    if isinstance(f, float):
        return float(f)
    if f is not None and not isinstance(f, tuple):
        array = np.asarray(f)
        if array.size == 1 and array.dtype.kind in "fiuO":
            return float(array.item())
    raise TypeError(f"expected one real number from {form}, got {reprlib.repr(f)}")


def check_forms(funct: Funct, grad: Grad) -> None:
    """Raise a TypeError that shows the expected form if a callback cannot be called in it."""
    for callback, form, count in (funct, FUNCT_FORM, 4), (grad, GRAD_FORM, 5):
        try:
            signature = inspect.signature(callback)
        except (TypeError, ValueError):
            continue
        try:
            signature.bind(*range(count))
        except TypeError:
            raise TypeError(f"expected {form}, but the function takes {signature}") from None
