"""`check_gradient`: compare a gradient with finite differences."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.checks import is_real, starting_point
from .._common.constants import EPSILON
from .._common.types import Vector
from .engine.differences import central, relative_steps
from .engine.objective import Objective
from .options import Options


@dataclass(frozen=True, eq=False, repr=False)
class GradientCheck:
    """True if no component disagrees. Prints as a report."""

    bad: list[int]
    given: Vector
    estimated: Vector

    def __bool__(self) -> bool:
        return not self.bad

    def __repr__(self) -> str:
        n = len(self.given)
        if not self.bad:
            return f"All {n} components of the gradient agree with finite differences."
        lines = [f"{len(self.bad)} of {n} components of the gradient disagree:"]
        lines += [
            f"  [{i}] is {self.given[i]:.8g}, but differences give {self.estimated[i]:.8g}"
            for i in self.bad[:10]
        ]
        return "\n".join(lines + ["  ..."] * (len(self.bad) > 10))


def check_gradient(
    fun: Callable[..., Any],
    jac: Callable[..., Any] | bool,
    x0: ArrayLike,
    args: Any = (),
    *,
    rtol: float = 1e-5,
) -> GradientCheck:
    """Name the components of a gradient that disagree with central differences.

    It takes about 4n calls of `fun`. Choose a point with no symmetry, and not a minimum.

    Parameters
    ----------
    fun, jac, args
        As for `minimize`; `jac` is a callable or True.
    x0 : array_like, shape (n,)
        Where to compare.
    rtol : float, optional
        The relative disagreement allowed, beyond the estimated error of the differences.

    Returns
    -------
    object
        True if all agree, and printable as a report. ``bad`` lists the indices that do not;
        ``given`` and ``estimated`` are the two gradients.
    """
    x, objective = starting_point(x0), Objective(fun, jac, args, Options())
    if objective.differenced:
        raise TypeError(f"jac must be a callable or True, got {jac!r}")
    if not (is_real(rtol) and rtol >= 0):
        raise ValueError(f"rtol must be a number of at least 0, got {rtol!r}")
    with np.errstate(all="ignore"):
        f = objective.value(x)
        if not math.isfinite(f):
            raise ValueError(f"fun must be finite at x0, got {f}")
        given = objective.gradient(x)
        steps = relative_steps(x, EPSILON ** (1 / 3))
        estimated, rounding = central(objective.value, x, f, steps)
        coarser, _ = central(objective.value, x, f, 3.0 * steps)
        allowed = rtol * np.abs(estimated) + 10.0 * rounding + np.abs(coarser - estimated)
        agree = np.abs(given - estimated) <= allowed
    return GradientCheck(np.flatnonzero(~agree).tolist(), given, estimated)
