"""One run of `fmcg1` on a problem. The listing, the trace and the reports all make it here."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._common.builds import BUILDS, FINAL_BUILD, Build
from .._common.checks import starting_point
from .._common.constants import SLOTS
from .._common.legacy import Plain, Program
from .._common.pairs import is_given, separate
from .._common.record import Iteration
from .._common.types import Vector
from ..fmcg1 import Iflag, check_settings, fmcg1
from ..methods.result import EXITS, Result, new_result
from ..problems import LegacyProblem, Problem
from ._gradients import gradient_of
from .papers import published

T = TypeVar("T")
# The options of `minimize` that are arguments of `fmcg1`.
PORT_OPTIONS = {"gtol": "eps", "maxiter": "iterm", "c1": "c1", "build": "build"}
NOMINAL_EFE = (
    "The gradient came from finite differences. As in 1984, EFE counts n calls for each, though "
    "they took more. 'fmcga compare' counts the real calls."
)


class Arguments(NamedTuple):
    """Those of `fmcg1` that a user may choose."""

    eps: float
    c1: float
    iterm: int
    build: Build
    lw: int = 0  # at least what is needed
    arithmetic: str = "double"
    ipr: int = 0


def is_the_port(method: object, options: Mapping[str, Any]) -> bool:
    """Tell whether `fmcg1` alone can make this run. Any other option takes `minimize`."""
    others = {name: value for name, value in options.items() if name not in PORT_OPTIONS}
    return isinstance(method, str) and method.lower() == "fmcga" and others in ({}, {"norm": 2})


def as_arguments(options: Mapping[str, Any]) -> dict[str, Any]:
    return {argument: options.get(name) for name, argument in PORT_OPTIONS.items()}


def as_options(arguments: Arguments) -> dict[str, Any]:
    return {name: getattr(arguments, argument) for name, argument in PORT_OPTIONS.items()}


def arguments_for(problem: Problem, **given: Any) -> Arguments:
    """Return the report's arguments if it has this problem, or ones like them, with changes."""
    arguments = Arguments(1e-4, 1e-3, 200 * problem.n, FINAL_BUILD)
    for run in published("bandler_el_gamal")["runs"]:
        if (run["problem"], run["n"]) == (problem.name, problem.n):
            arguments = Arguments(
                run["eps"], run["c1"], run["iterm"], BUILDS[run["build"]], run["lw"]
            )
    a = arguments._replace(**{k: v for k, v in given.items() if v is not None})
    check_settings(a.eps, a.c1, a.iterm, a.ipr, a.build, a.arithmetic)  # an error, not IFLAG -1
    return a


def call_port(
    problem: Problem, a: Arguments, monitor: Callable[[Iteration], object] | None = None
) -> tuple[Iflag, Vector]:
    """Return IFLAG and the final point."""
    if isinstance(problem, LegacyProblem):
        funct, grad, m = problem.program
    elif not is_given(problem.jac) and a.arithmetic != "double":
        raise ValueError(f"arithmetic {a.arithmetic!r} needs a problem with a gradient")
    else:
        funct, grad, m = _as_program(problem, a.eps)
    x, n = starting_point(problem.x0), problem.n
    w = np.empty(max(a.lw, SLOTS * n + m))
    extras: dict[str, Any] = {"build": a.build, "arithmetic": a.arithmetic, "monitor": monitor}
    return fmcg1(funct, grad, n, m, x, a.eps, a.c1, a.iterm, w, len(w), 6, a.ipr, **extras), x


def _as_program(problem: Problem, eps: float) -> Program:
    """Put fun and its gradient in the 1984 form, in which the port repeats FUNCT for its terms."""
    fun = _with_own_x(separate(problem.fun, problem.jac)[0])
    jac = _with_own_x(gradient_of(problem, eps))
    if not callable(problem.jac):  # a pair or differences, which call fun themselves
        return Program(Plain(fun), Plain(jac), 0)
    f = math.nan

    def funct(n: int, m: int, x: Vector, gd: Vector) -> float:
        nonlocal f
        f = math.nan  # which stays if fun raises a numerical error
        f = fun(x)
        return f

    def grad(n: int, m: int, x: Vector, gd: Vector, g: Vector) -> Any:
        return jac(x) if math.isfinite(f) else np.full(n, math.nan)

    return Program(funct, grad, 0)


def _with_own_x(function: Callable[[Vector], T]) -> Callable[[Vector], T]:
    """Give each call a copy of the port's scratch x, since a fun or jac may keep its x."""

    def call(x: Vector) -> T:
        # CDC numbers keep gaps between them, so that ctypes and cffi still refuse the buffer.
        return function(x.repeat(2)[::2] if x.dtype == object else x.copy())

    return call


def as_result(flag: Iflag, x: Vector) -> Result:
    """Put the port's answer in the form of `minimize`."""
    assert flag.reason is not None  # the arguments were checked
    result = new_result()
    result.update(message=flag.message, success=flag == 0, status=EXITS[flag.reason][0])
    result.update(fun=flag.f, x=x, nit=flag.iterations, jac=flag.g, nfev=flag.nf, njev=flag.ng)
    result.update(uncounted=flag.uncounted, method="fmcga")
    return result
