"""A FUNCT and GRAD in the 1984 form, and how to call them."""

import dis
import math
from typing import Any, NamedTuple

import numpy as np

from .calling import real_value, refuse_complex
from .signatures import parameters, signature, takes
from .types import Funct, Grad, Vector

FUNCT_FORM = "funct(n, m, x, gd) -> float"
GRAD_FORM = "grad(n, m, x, gd, g)"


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


def check_forms(funct: Funct, grad: Grad) -> None:
    """Raise a TypeError that shows the expected form if a callback cannot be called in it."""
    for callback, form, count in (funct, FUNCT_FORM, 4), (grad, GRAD_FORM, 5):
        if not takes(callback, count):
            found = signature(callback)
            raise TypeError(f"expected {form}, but the function takes {found}") from None


def rebinds_gd(funct: Funct) -> bool:
    """Tell whether FUNCT has a statement ``gd = ...``, as far as its own code shows."""
    inner = getattr(funct, "__wrapped__", funct)
    code, gd = getattr(inner, "__code__", None), parameters(funct)[3:4]
    return code is not None and any(
        step.opname.startswith(("STORE_FAST", "STORE_DEREF")) and gd[0] in np.ravel(step.argval)
        for step in (dis.get_instructions(code) if gd else ())
    )


def fill_gradient(g: Any, returned: object) -> None:
    """Put in g what GRAD returned, if that is a gradient. g was NaN before the call."""
    if returned is None or returned is g:
        return
    vector = np.asarray(returned)
    # A returned number is an error code or a stray value, unless it can be the gradient.
    if vector.ndim == 0 and not (len(g) == 1 and math.isnan(g[0])):
        return
    refuse_complex(vector, "grad")
    if vector.size != len(g) or vector.dtype.kind not in "fiuO":
        raise ValueError(
            f"grad must fill g or return n = {len(g)} real numbers; "
            f"it returned {vector.size} of type {vector.dtype}"
        )
    g[:] = vector.ravel()
