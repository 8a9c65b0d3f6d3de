"""The one place where FUNCT and GRAD are called and counted."""

import contextlib
import math
from typing import cast

import numpy as np

from .._common.calling import excuse, real_value, with_callers_settings
from .._common.legacy import FUNCT_FORM, Plain, fill_gradient
from .._common.sections import sections
from .._common.types import Funct, Grad, Vector
from .cdc.number import Cdc
from .workspace import Vectors


class Callbacks:
    """Evaluate F and g. The callbacks see only the slot `point`, so they may write into their x."""

    def __init__(self, funct: Funct, grad: Grad, vectors: Vectors, gd: Vector) -> None:
        self.bare_funct, self.bare_grad = funct, grad
        self.funct, self.grad = with_callers_settings(funct), with_callers_settings(grad)
        self.x, self.g, self.p, self.point = vectors.x, vectors.g, vectors.p, vectors.point
        self.gd, self.n, self.m = gd, len(self.x), len(gd)
        self.parts, self.is_cdc = sections(self.n), self.x.dtype == object
        self.nf = self.ng = self.uncounted = 0
        self.started = False  # until then, a numerical error is the caller's to see
        self.error: str | None = None  # the words of the latest one since
        self.fills_g = False  # or else GRAD returns the gradient
        self.gd_blank = self.m > 0  # whether GRAD has only ever found zeros in GD
        # Whether F had more bits than a CDC number has: the latest, and any where GRAD was called.
        self.latest_too_long = self.too_long = False

    def at(self, x: Vector) -> float:
        """Return F at x."""
        self.point[:] = x
        return self._value()

    def along(self, step: float) -> float:
        """Return F at x + step*p."""
        for i in self.parts:
            np.add(self.x[i], self.p[i] * step, out=self.point[i])
        return self._value()

    def repeat(self) -> None:
        """Call FUNCT at x again, for the terms that it leaves. That is a part of the gradient."""
        self.latest_too_long = False  # that F was not at x
        if not isinstance(self.bare_funct, Plain):
            self.uncounted += 1
            self.at(self.x)

    def gradient(self) -> None:
        """Fill g with the gradient at x, which is where FUNCT must have been called last."""
        self.ng += 1
        self.gd_blank = self.gd_blank and not self.gd.any()
        self.too_long |= self.latest_too_long
        g = self.g
        self.point[:] = self.x
        g.fill(math.nan)  # so that an entry left unset cannot pass for a stale value
        try:
            returned = self.grad(self.n, self.m, self.point, self.gd, g)
            self.fills_g = returned is None or returned is g
            fill_gradient(g, returned)
        except Exception as error:
            self.error = excuse(error, self.started)
            g.fill(math.nan)

    def aside(self, x: Vector) -> float:
        """Return F at a point that is no part of the run, and that FUNCT may refuse in any way."""
        self.nf += 1
        self.uncounted += 1
        self.point[:] = x
        gd = self.gd.copy()  # so that the run's own GD stays as it is
        with contextlib.suppress(Exception, SystemExit):
            # Without the caller's NumPy settings, an overflow out here gives no warning.
            f = self.bare_funct(self.n, self.m, self.point, gd)
            return real_value(f, FUNCT_FORM)
        return math.nan

    def _value(self) -> float:
        self.nf += 1
        try:
            f = real_value(self.funct(self.n, self.m, self.point, self.gd), FUNCT_FORM)
        except Exception as error:
            self.error = excuse(error, self.started)
            return math.inf
        if not self.is_cdc:
            return f
        number = Cdc(f)
        self.latest_too_long = math.isfinite(f) and number.value != f
        return cast(float, number)
