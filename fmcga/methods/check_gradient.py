"""`check_gradient`: compare a gradient with finite differences."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.checks import is_real, is_whole, starting_point
from .._common.legacy import Program, check_forms
from .._common.types import Vector, Whole
from .engine.differences import partials
from .engine.objective import Objective
from .options import Options


@dataclass(frozen=True, eq=False, repr=False)
class GradientCheck:
    """True if every component is confirmed. Prints as a report."""

    bad: list[int]
    unsure: list[int]
    given: Vector
    estimated: Vector
    error: Vector

    def __bool__(self) -> bool:
        return not (self.bad or self.unsure)

    def __repr__(self) -> str:
        n, lines = len(self.given), []
        if self:
            return f"All {n} components of the gradient agree with finite differences."
        for indices, verdict in [
            (self.bad, "{} of {} components of the gradient disagree:"),
            (self.unsure, "Differences cannot tell for {} of {} components; try another point:"),
        ]:
            if indices:
                lines.append(verdict.format(len(indices), n))
            lines += [
                f"  [{i}] is {self.given[i]:.8g}, and differences give "
                f"{self.estimated[i]:.8g} +- {self.error[i]:.1g}"
                for i in indices[:10]
            ]
            if len(indices) > 10:
                lines.append("  ...")
        return "\n".join(lines)


def check_gradient(
    fun: Callable[..., Any],
    jac: Callable[..., Any] | bool,
    x0: ArrayLike,
    args: Any = (),
    *,
    rtol: float = 1e-5,
    m: Whole | None = None,
) -> GradientCheck:
    """Name the components of a gradient that disagree with finite differences.

    It takes 7n calls of `fun` or more. Choose a point with no symmetry, and not a minimum.

    Parameters
    ----------
    fun, jac, args
        As for `minimize`; `jac` is a callable or True. With `m`, they are the `funct` and
        `grad` of `fmcg1` instead.
    x0 : array_like, shape (n,)
        Where to compare.
    rtol : float, optional
        The relative disagreement allowed, beyond the estimated error of the differences.
    m : int, optional
        The length of gd, for a legacy `funct` and `grad`.

    Returns
    -------
    object
        True if all components agree, and printable as a report. ``bad`` lists the indices that
        disagree, and ``unsure`` those for which differences cannot tell. ``given`` and
        ``estimated`` are the two gradients, and ``error`` is the error of the second.
    """
    if not (callable(jac) or (m is None and isinstance(jac, (bool, np.bool_)) and jac)):
        raise TypeError(f"jac must be a callable or True, got {jac!r}")
    if not (is_real(rtol) and rtol >= 0):
        raise ValueError(f"rtol must be a number of at least 0, got {rtol!r}")
    if m is not None and callable(jac):
        if not is_whole(m, 0):
            raise ValueError(f"m must be a whole number of at least 0, got {m!r}")
        check_forms(fun, jac)
        program = Program(fun, jac, int(m))
        fun, jac = program.fun, program.jac
    x, objective = starting_point(x0), Objective(fun, jac, args, Options())
    with np.errstate(all="ignore"):
        f = objective.value(x)
        if not math.isfinite(f):
            raise ValueError(f"fun must be finite at x0, got {f}")
        given = objective.gradient(x)
        found = partials(objective.peek, x, f, 0.0, 0.1 * rtol)
        estimated = np.array([e.slope for e in found])
        error = np.array([e.error for e in found])
        # Near a zero of the derivative, its change over the step gives the scale.
        scale = np.array([abs(e.slope) + abs(e.second) * min(e.step, 1e-3) for e in found])
        sharp = error <= np.fmax(0.01 * scale, 1e-8 * np.fmax.reduce(scale))
        wrong = np.abs(given - estimated) > rtol * np.abs(estimated) + error
    wrong |= ~np.isfinite(given)
    flat = np.array([e.response == 0.0 for e in found]) & (given == 0.0)
    bad, unsure = np.flatnonzero(wrong), np.flatnonzero(~(wrong | sharp | flat))
    return GradientCheck(bad.tolist(), unsure.tolist(), given, estimated, error)


def estimate_gradient(fun: Callable[..., Any], x: Vector, gtol: float) -> Vector:
    """Return the careful differences on which `minimize` would end a run with this gtol."""
    with np.errstate(all="ignore"):
        return Objective(fun, None, (), Options(gtol=gtol)).gradient(x)
