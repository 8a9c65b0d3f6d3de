"""The one place where FUNCT and GRAD are called and counted."""

import math
from typing import cast

import numpy as np

from .._common.calling import is_numerical, real_value, with_callers_settings
from .._common.contradiction import find_contradiction
from .._common.legacy import FUNCT_FORM, fill_gradient, rebinds_gd
from .._common.sections import sections
from .._common.types import Funct, Grad, Vector
from .cdc.gate import Gate
from .cdc.number import Cdc
from .workspace import Vectors

BLANK = -0.0  # GD before it is set: zero to FUNCT, yet unlike nearly every zero that it may write


class Callbacks:
    """Evaluate F and g, and keep GD true to the point where GRAD is called.

    The callbacks see only the slot `point`, so writing into their x does no harm.
    """

    def __init__(self, funct: Funct, grad: Grad, vectors: Vectors, gd: Vector) -> None:
        self.as_given = funct
        self.is_cdc = vectors.x.dtype == object
        if self.is_cdc:
            gate = Gate()
            funct, grad = gate.watch(funct), gate.watch(grad)
        self.funct, self.grad = with_callers_settings(funct), with_callers_settings(grad)
        self.x, self.g, self.p, self.point = vectors.x, vectors.g, vectors.p, vectors.point
        self.gd, self.kept = gd, np.empty_like(gd)
        self.n, self.m = len(self.x), len(gd)
        self.parts = sections(self.n)
        self.nf = self.ng = 0
        self.started = False  # until then, a numerical error is the caller's to see
        self.error: Exception | None = None  # the latest one since
        self.fills_g = False  # or else GRAD returns the gradient
        self.doubts_gd = False  # whether GRAD may depend on a GD that FUNCT fails to set

    def start(self) -> float:
        """Return F at x and fill g."""
        if not self.gd.any():
            self.gd[:] = BLANK
        f = self.at(self.x)
        self.g.fill(math.nan)
        if math.isfinite(f) and self._gd_is_blank():
            self.doubts_gd = self._grad_reads_gd() or rebinds_gd(self.as_given)
        elif math.isfinite(f):
            self.gradient()
        self.started = True
        return f

    def misses_gd(self, f: float, eps: float) -> bool:
        """Tell whether GD is blank although GRAD needs it. F, which is f at x, is the judge.

        A blank GD alone proves nothing: FUNCT may set it only where a constraint is violated.
        """
        if not (self.doubts_gd and self._gd_is_blank()):
            return False
        x, g = self.x.astype(float), self.g.astype(float)
        found = find_contradiction(lambda point: float(self.at(point)), x, float(f), g, eps)
        self.gd[:] = BLANK
        return found is not None

    def _gd_is_blank(self) -> bool:
        return bool(self.m and not self.gd.any() and np.signbit(self.gd.astype(float)).all())

    def _grad_reads_gd(self) -> bool:
        """Fill g, trying a GD of NaN first. That costs no call if M is a dummy, as it often is."""
        self.gd[:] = math.nan
        self.gradient()
        self.gd[:] = BLANK
        reads = bool(np.isnan(self.g.astype(float)).any())
        if reads:
            self.at(self.x)
            self.gradient()
        return reads

    def at(self, x: Vector) -> float:
        """Return F at x."""
        self.point[:] = [Cdc(entry) for entry in x] if self.is_cdc else x
        return self._value()

    def along(self, step: float) -> float:
        """Return F at x + step*p."""
        for i in self.parts:
            np.add(self.x[i], self.p[i] * step, out=self.point[i])
        return self._value()

    def keep(self) -> None:
        """Set aside the GD of the latest trial."""
        self.kept[:] = self.gd

    def gd_is_idle(self) -> bool:
        """Tell whether GD is the same as was set aside, and so carries no terms that vary."""
        return np.array_equal(self.kept, self.gd)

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
            returned = self.grad(self.n, self.m, self.point, self.gd, g)
            self.fills_g = returned is None or returned is g
            fill_gradient(g, returned)
        except Exception as error:
            self._excuse(error)
            g.fill(math.nan)
        if self.is_cdc:
            g[:] = [Cdc(entry) for entry in g]

    def _value(self) -> float:
        self.nf += 1
        try:
            f = real_value(self.funct(self.n, self.m, self.point, self.gd), FUNCT_FORM)
        except Exception as error:
            self._excuse(error)
            return math.inf
        return cast(float, Cdc(f)) if self.is_cdc else f

    def _excuse(self, error: Exception) -> None:
        """Note a numerical error away from the start, and raise any other."""
        if not (self.started and is_numerical(error)):
            raise error
        self.error = error.with_traceback(None)
