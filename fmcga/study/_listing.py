"""The 1984 listing, for any problem."""

import functools
import io
from collections.abc import Callable
from typing import Any

import numpy as np

from .._common.builds import Build
from .._common.checks import starting_point
from .._common.constants import SLOTS
from .._common.legacy import Program
from .._common.record import Iteration
from .._common.types import Vector
from ..fmcg1 import Iflag, fmcg1
from ..problems import Problem
from ..problems._catalog import LegacyProblem
from . import _plots
from ._output import Path
from ._setup import as_problem, default_arguments


def listing(
    problem: str | Problem,
    n: int | None = None,
    *,
    ipr: int = 2,
    eps: float | None = None,
    c1: float | None = None,
    iterm: int | None = None,
    build: Build | None = None,
    arithmetic: str = "double",
    plot: Path | None = None,
) -> Iflag:
    """Run `fmcg1` and print its listing.

    Parameters
    ----------
    problem : str or Problem
    n : int, optional
        The size of a named problem.
    ipr, eps, c1, iterm, build, arithmetic : optional
        As for `fmcg1`. The defaults are the report's own for a run that it printed, and
        otherwise 1e-4, 1e-3, 200n and the final build.
    plot : path, optional
        Where to draw the run.

    Returns
    -------
    int
        IFLAG with its attributes, as from `fmcg1`.

    Raises
    ------
    ValueError
        In place of IFLAG -1.
    """
    _plots.check(plot)
    problem = as_problem(problem, n)
    given = {"eps": eps, "c1": c1, "iterm": iterm, "build": build}
    arguments = default_arguments(problem) | {k: v for k, v in given.items() if v is not None}
    _check(ipr=ipr, arithmetic=arithmetic, **arguments)
    curve = _plots.Curve("fmcga")
    flag, _ = call_port(
        problem, ipr, None if plot is None else curve.add, arithmetic=arithmetic, **arguments
    )
    if plot is not None:
        _plots.draw_runs(plot, problem, [curve])
    return flag


def as_program(fun: Callable[[Vector], Any], jac: Callable[[Vector], Any]) -> Program:
    return Program(functools.partial(_of_x, fun), functools.partial(_of_x, jac), 0)


def _of_x(function: Callable[[Vector], Any], n: int, m: int, x: Vector, *others: Vector) -> Any:
    return function(x)


def _check(**arguments: Any) -> None:
    """Try the arguments on a constant, so that a refusal is an error and not part of a listing."""
    funct, grad, m = as_program(lambda x: 0.0, np.zeros_like)
    sizes: dict[str, Any] = {"x": [0.0], "w": [0.0] * SLOTS, "lw": SLOTS, "ich": io.StringIO()}
    flag = fmcg1(funct, grad, 1, m, **arguments | sizes)
    if flag == -1:
        raise ValueError(flag.message)


def call_port(
    problem: Problem, ipr: int, monitor: Callable[[Iteration], object] | None, **arguments: Any
) -> tuple[Iflag, Vector]:
    """Return IFLAG and the final point."""
    x = starting_point(problem.x0)
    funct, grad, m = (
        problem.program
        if isinstance(problem, LegacyProblem)
        else as_program(problem.fun, problem.jac)
    )
    flag = fmcg1(
        funct,
        grad,
        n=len(x),
        m=m,
        x=x,
        w=np.empty(arguments["lw"]),
        ich=6,
        ipr=ipr,
        monitor=monitor,
        **arguments,
    )
    return flag, x
