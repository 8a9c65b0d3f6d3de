"""The one place where FUNCT and GRAD are called and counted."""

import math

import numpy as np

from .._common.calling import is_numerical, real_value, with_callers_settings
from .._common.legacy import FUNCT_FORM, fill_gradient
from .._common.sections import sections
from .._common.types import Funct, Grad, Vector
from .cdc.machine import Gate
from .workspace import Vectors


class Callbacks:
    """Evaluate F and g, and keep GD true to the point where GRAD is called.

    The callbacks see only the slot `point`, so writing into their x does no harm.
    """

    def __init__(self, funct: Funct, grad: Grad, vectors: Vectors, gd: Vector) -> None:
        self.funct, self.grad = with_callers_settings(funct), with_callers_settings(grad)
        self.x, self.g, self.p, self.point = vectors.x, vectors.g, vectors.p, vectors.point
        self.gd, self.kept = gd, np.empty_like(gd)
        self.n, self.m = len(self.x), len(gd)
        self.parts = sections(self.n)
        self.gate = Gate() if self.x.dtype == object else None
        self.nf = self.ng = 0
        self.started = False  # until then, a numerical error is the caller's to see
        self.error: Exception | None = None  # the latest one since
        self.gd_unset = False  # whether GRAD reads a GD that FUNCT never set

    def start(self) -> float:
        """Return F at x and fill g, and find out `gd_unset`."""
        gd = self.gd
        if not gd.any():
            gd[:] = -0.0  # zero to FUNCT, and yet unlike nearly every zero that it may write
        f = self.at(self.x)
        self.g.fill(math.nan)
        if math.isfinite(f) and self.m and not gd.any() and np.signbit(gd.astype(float)).all():
            self._gradient_without_gd()
        elif math.isfinite(f):
            self.gradient()
        self.started = True
        return f

    def _gradient_without_gd(self) -> None:
        """Show GRAD a GD of NaN. That costs no call if M is a dummy, as it often is in Fortran."""
        self.gd[:] = math.nan
        self.gradient()
        if np.isnan(self.g.astype(float)).any():
            self.at(self.x)
            unset = np.isnan(self.gd.astype(float))
            self.gd[unset] = 0.0
            self.gradient()
            self.gd_unset = bool(unset.all() and not np.isnan(self.g.astype(float)).any())
        self.gd[np.isnan(self.gd.astype(float))] = 0.0

    def at(self, x: Vector) -> float:
        """Return F at x."""
        self.point[:] = x
        return self._value()

    def along(self, step: float) -> float:
        """Return F at x + step*p."""
        for i in self.parts:
            np.add(self.x[i], self.p[i] * step, out=self.point[i])
        return self._value()

    def keep(self) -> None:
        """Set aside the GD of the latest trial."""
        self.kept[:] = self.gd

    def restore(self) -> None:
        """Bring back the GD that was set aside."""
        self.gd[:] = self.kept

    def gradient(self) -> None:
        """Fill g with the gradient at x."""
        self.ng += 1
        g = self.g
        self.point[:] = self.x
        g.fill(math.nan)  # so that an entry left unset cannot pass for a stale value
        try:
            fill_gradient(g, self.grad(self.n, self.m, self.point, self.gd, g))
        except Exception as error:
            self._excuse(error)
            g.fill(math.nan)
        if self.gate is not None:
            self.gate.admit_all(g, "g")

    def _value(self) -> float:
        self.nf += 1
        try:
            f = self.funct(self.n, self.m, self.point, self.gd)
        except Exception as error:
            self._excuse(error)
            return math.inf
        if self.gate is None:
            return real_value(f, FUNCT_FORM)
        self.gate.admit_all(self.gd, "gd")
        admitted: float = self.gate.admit(real_value(f, FUNCT_FORM), "F")
        return admitted

    def _excuse(self, error: Exception) -> None:
        """Note a numerical error away from the start, and raise any other."""
        if self.started and is_numerical(error):
            self.error = error.with_traceback(None)
            return
        if self.gate is not None:
            self.gate.explain(error)
        raise error
