"""The look for a GD that FUNCT never set: is the gradient grossly wrong where the run ended?"""

from collections.abc import Callable

import numpy as np

from .._common.constants import EPSILON
from .._common.contradiction import DOUBT
from .._common.derivative import stencil
from .._common.types import Vector

STEP = 1e-6  # in sizes of x, or of 1: well above rounding, and well below the features of F
COARSE = 1e-3  # likewise, the longest step that we expect of a GRAD that takes differences
NEAR = 1e-3  # if all of x is small, a step is at most this share of its largest entry
SLIGHT = 1e-3  # an error of this share of the first gradient is not gross


def is_grossly_wrong(
    fun: Callable[[Vector], float], f: float, eps: float, start: Vector, end: Vector
) -> bool:
    """Compare g with differences of F. `start` and `end` each hold x and g, and f is F at `end`."""
    (x0, g0), (x, g) = start, end
    sizes, reach = np.maximum(1.0, abs(x)), max(abs(x0).max(), abs(x).max()) or 1.0
    draw = np.random.default_rng(0).uniform(-0.5, 0.5, len(x))
    weights = draw + np.copysign(0.5, draw)  # no entry is lost, and errors seldom cancel
    steps = np.minimum(STEP * sizes, NEAR * reach) * weights

    def differs(u: Vector, biased: bool) -> bool:
        found = stencil(lambda k: fun(x + k * u), f, EPSILON * abs(f), 1.0)
        # A forward difference errs through the curvature of F, and through its rounding.
        rough = (biased * abs(found.second) + DOUBT * found.noise) * COARSE / abs(u / sizes).max()
        allowed = rough + SLIGHT * np.linalg.norm(g0 * u) + eps * np.linalg.norm(u)
        return bool(found.response and abs(found.slope - g @ u) > DOUBT * found.error + allowed)

    # Entries that stay exactly zero have no bias. They are judged apart, or steep ones hide them.
    busy = (g0 != 0.0) | (g != 0.0)
    return any(differs(steps * (busy == kind), kind) for kind in (False, True) if kind in busy)
