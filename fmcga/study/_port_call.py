"""One run of `fmcg1` on a problem. The listing, the trace and the reports all make it here."""

import functools
import io
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._common.builds import BUILDS, FINAL_BUILD, Build
from .._common.checks import starting_point
from .._common.constants import SLOTS
from .._common.legacy import Program
from .._common.record import Iteration
from .._common.types import Vector
from ..fmcg1 import Iflag, fmcg1
from ..methods.minimize import minimize
from ..methods.result import EXITS, Result, new_result
from ..problems import Problem
from ..problems._catalog import LegacyProblem
from .papers import published

# The options of `minimize` that are arguments of `fmcg1`.
PORT_OPTIONS = {"gtol": "eps", "maxiter": "iterm", "c1": "c1", "build": "build"}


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


def arguments_for(problem: Problem, **given: Any) -> Arguments:
    """Return the report's arguments if it has this problem, or ones like them, with changes."""
    arguments = Arguments(1e-4, 1e-3, 200 * problem.n, FINAL_BUILD)
    for run in published("bandler_el_gamal")["runs"]:
        if (run["problem"], run["n"]) == (problem.name, problem.n):
            arguments = Arguments(
                run["eps"], run["c1"], run["iterm"], BUILDS[run["build"]], run["lw"]
            )
    arguments = arguments._replace(**{k: v for k, v in given.items() if v is not None})
    # Try them on a constant, so that a refusal is an error and not part of a listing.
    constant = _as_program(lambda x: 0.0, np.zeros_like)
    flag = _call(constant, np.zeros(1), arguments._replace(lw=0), io.StringIO(), None)
    if flag == -1:
        raise ValueError(flag.message)
    return arguments


def call_port(
    problem: Problem, arguments: Arguments, monitor: Callable[[Iteration], object] | None = None
) -> tuple[Iflag, Vector]:
    """Return IFLAG and the final point."""
    if isinstance(problem, LegacyProblem):
        program = problem.program
    elif problem.jac is None and arguments.arithmetic != "double":
        raise ValueError(f"arithmetic {arguments.arithmetic!r} needs a problem with a gradient")
    else:
        program = _as_program(problem.fun, gradient_of(problem, arguments.eps))
    x = starting_point(problem.x0)
    return _call(program, x, arguments, 6, monitor), x


def gradient_of(problem: Problem, gtol: float = 1e-6) -> Callable[[Vector], Any]:
    """Return the problem's gradient, or else the careful differences of `minimize`."""
    return problem.jac or (lambda x: minimize(problem.fun, x, tol=gtol, options={"maxiter": 0}).jac)


def as_result(flag: Iflag, x: Vector) -> Result:
    """Put the port's answer in the form of `minimize`."""
    assert flag.reason is not None  # the arguments were checked
    result = new_result()
    result.update(message=flag.message, success=flag == 0, status=EXITS[flag.reason][0])
    result.update(fun=flag.f, x=x, nit=flag.iterations, jac=flag.g, nfev=flag.nf, njev=flag.ng)
    result.method = "fmcga"
    return result


def _call(program: Program, x: Vector, a: Arguments, ich: Any, monitor: Any) -> Iflag:
    (funct, grad, m), n = program, len(x)
    w = np.empty(max(a.lw, SLOTS * n + m))
    extras = {"build": a.build, "arithmetic": a.arithmetic, "monitor": monitor}
    return fmcg1(funct, grad, n, m, x, a.eps, a.c1, a.iterm, w, len(w), ich, a.ipr, **extras)


def _as_program(fun: Callable[[Vector], Any], jac: Callable[[Vector], Any]) -> Program:
    return Program(functools.partial(_of_x, fun), functools.partial(_of_x, jac), 1)


def _of_x(function: Callable[[Vector], Any], n: int, m: int, x: Vector, gd: Vector, *g: Any) -> Any:
    gd[0] += 1.0  # with an idle GD, the port would spend calls on terms that may be in COMMON
    return function(x)
