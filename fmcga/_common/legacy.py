"""A FUNCT and GRAD in the 1984 form, and how to call them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .calling import as_array, is_sparse, real_part, real_value
from .signatures import signature, takes
from .types import Funct, Grad, Vector

FUNCT_FORM = "funct(n, m, x, gd) -> float"
GRAD_FORM = "grad(n, m, x, gd, g)"
ZERO_GD = (
    "gd is all zero: if funct has gd = ..., which only makes a new local variable, "
    "write gd[:] = ... or gd[i] = ..."
)


@dataclass
class Plain:
    """A function of x alone as FUNCT or GRAD. No gradient needs a repeat of it from the port."""

    function: Callable[[Vector], Any]

    def __call__(self, n: int, m: int, x: Vector, *arrays: Vector) -> Any:
        return self.function(x)


class Program(NamedTuple):
    """FUNCT, GRAD and the length of GD."""

    funct: Funct
    grad: Grad
    m: int

    def fun(self, x: Vector) -> float:
        return real_value(self.funct(len(x), self.m, x, np.zeros(self.m)), FUNCT_FORM)

    def jac(self, x: Vector) -> Vector:
        """Call FUNCT first, for the terms that it leaves."""
        n, gd, g = len(x), np.zeros(self.m), np.full(len(x), math.nan)
        self.funct(n, self.m, np.array(x, float), gd)
        fill_gradient(g, self.grad(n, self.m, x, gd, g))
        return g

    def leaves_gd_zero(self, x: Vector) -> bool:
        gd = np.zeros(self.m)
        self.funct(len(x), self.m, x.copy(), gd)
        return self.m > 0 and not gd.any()


def check_forms(funct: Funct, grad: Grad) -> None:
    """Raise a TypeError that shows the expected form if a callback cannot be called in it."""
    for callback, form, count in (funct, FUNCT_FORM, 4), (grad, GRAD_FORM, 5):
        if not takes(callback, count):
            found = signature(callback)
            raise TypeError(f"expected {form}, but the function takes {found}") from None


def fill_gradient(g: Any, returned: object) -> None:
    """Put in g what GRAD returned, if that is a gradient. g was NaN before the call."""
    if returned is None or returned is g:
        return
    if is_sparse(returned) and not math.isnan(g[0]):  # a stray value, since g was filled
        return
    vector = as_array(returned, len(g), "grad")
    # A returned number is an error code or a stray value, unless it can be the gradient.
    if vector.ndim == 0 and not (len(g) == 1 and math.isnan(g[0])):
        return
    vector = real_part(vector, "grad")
    if vector.size != len(g) or vector.dtype.kind not in "fiuO":
        raise ValueError(
            f"grad must fill g or return n = {len(g)} real numbers; "
            f"it returned {vector.size} of type {vector.dtype}"
        )
    g[:] = vector.ravel()
