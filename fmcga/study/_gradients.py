"""A problem's gradient: found by differences if it has none, and else checked against them."""

import contextlib
import functools
import itertools
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common.calling import is_numerical, real_array
from .._common.checks import starting_point
from .._common.contradiction import find_contradiction
from .._common.legacy import ZERO_GD
from .._common.pairs import PAIRED_FUN, form_of, is_given, is_paired, separate
from .._common.types import Vector
from ..methods.check_gradient import estimate_gradient
from ..problems import LegacyProblem, Problem

SHARES = 1e-1, 1e-2, 1e-3, 1e-4  # of x. The farther a point, the more a mistake shows there


def height(problem: Problem, x: Vector) -> float:
    """Return F at a point that is no part of a run, and may lie outside the function's domain."""
    fun, _ = separate(problem.fun, problem.jac)
    try:
        with np.errstate(all="ignore"):
            return fun(x)
    except Exception as error:
        if isinstance(error, ValueError) or is_numerical(error):
            return np.nan
        raise


def gradient_of(problem: Problem, gtol: float = 1e-6) -> Callable[[Vector], Any]:
    """Return the problem's gradient, or else careful differences.

    A jac may read what fun left behind, so the caller must have called fun at the same x.
    """
    fun, jac = separate(problem.fun, problem.jac)
    name = PAIRED_FUN if is_paired(problem.jac) else "jac"

    def given(x: Vector) -> Any:
        return real_array(jac(x), len(x), name)  # the port would name grad

    if form_of(jac) == "callable":  # which refuses a jac that `minimize` would refuse
        return given
    return functools.partial(estimate_gradient, fun, gtol=gtol)


def gradient_at(problem: Problem, x: Vector) -> Any:
    """Return the gradient at a point that is no part of a run, calling fun first for its terms."""
    if callable(problem.jac) and not math.isfinite(height(problem, x.copy())):
        return np.full(len(x), math.nan)
    return gradient_of(problem)(x.copy())


def gradient_fault(problem: Problem, end: Vector, gtol: float) -> str | None:
    """Say which entry of the gradient is wrong beyond doubt, near the start or at the end of a run.

    These calls are no part of the run, and are not counted.
    """
    return fault_at_start(problem, gtol) or fault_at(problem, end, gtol)


def fault_at_start(problem: Problem, gtol: float) -> str | None:
    """Look beside the start too, since a symmetry can hide a mistake there and at the minimum."""
    fault = fault_at(problem, problem.x0, gtol, "start")
    if fault is None and is_given(problem.jac) and (x := _beside_start(problem)) is not None:
        one_line = sys.maxsize  # since the note goes into a cell
        text = np.array2string(x, one_line, precision=6, separator=", ", threshold=10)
        return fault_at(problem, x, gtol, f"point {text} near the start")
    return fault


def _beside_start(problem: Problem) -> Vector | None:
    """Return a point with no symmetry where F is lower, and where a run might therefore go."""
    x = starting_point(problem.x0)
    move = np.where(x == 0.0, 1.0, x) * np.random.default_rng(0).uniform(0.3, 1.0, len(x))
    with contextlib.suppress(Exception, SystemExit):
        f = height(problem, x.copy())
        for share, sign in itertools.product(SHARES, (1.0, -1.0)):
            point = x + sign * share * move
            if height(problem, point.copy()) < f:
                return point
    return None


def fault_at(
    problem: Problem, point: ArrayLike, gtol: float, where: str = "end of the run"
) -> str | None:
    found = None
    # A function may refuse a point beside x in any way, and then there is no verdict.
    with contextlib.suppress(Exception, SystemExit), np.errstate(all="ignore"):
        if is_given(problem.jac):
            x, fun = starting_point(point), functools.partial(height, problem)
            g = np.ravel(gradient_at(problem, x)).copy()  # fun may write into that array
            found = find_contradiction(fun, x, fun(x.copy()), g.astype(float), gtol)
    if found is None:
        return None
    entry, name, hint = entry_name(problem, found.entry), "fun", ""
    if isinstance(problem, LegacyProblem):
        name = "funct"
        hint = f" There {ZERO_GD}" if problem.program.leaves_gd_zero(x) else ""
    elif g.dtype.kind in "iu":
        source = "fun" if is_paired(problem.jac) else "jac"
        hint = f" {source} returns integers, which cut off any fraction: write 0.0, not 0."
    return (
        f"The gradient of {problem.name} is wrong. At the {where}, {entry} is "
        f"{found.given:.6g}, but differences of {name} give {found.estimated:.6g}.{hint}"
    )


def entry_name(problem: Problem, i: int) -> str:
    """Name an entry of the gradient as the problem's own code does."""
    if isinstance(problem, LegacyProblem):
        return f"g[{i}] from grad"
    return f"fun(x)[1][{i}]" if is_paired(problem.jac) else f"jac(x)[{i}]"
