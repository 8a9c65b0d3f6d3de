"""A line for each iteration."""

from collections.abc import Callable, Mapping
from typing import Any

from .._common.record import Iteration
from ..methods.minimize import minimize
from ..methods.result import Result
from ..methods.table import choose_method
from ..problems import Problem
from . import _plots
from ._output import Path
from ._setup import as_problem, default_arguments

HEADING = (
    f"{'iter':>5}  {'direction':10}  {'restart':18}  {'f':>13}  {'|g|':>8}  trial steps, *taken"
)


def trace(
    problem: str | Problem,
    method: str | Callable[..., Any] = "fmcga",
    n: int | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    plot: Path | None = None,
) -> Result:
    """Print each iteration's direction, reason for a restart, f, gradient norm and trial steps.

    Parameters
    ----------
    problem : str or Problem
    method : str or callable, optional
        As for `minimize`.
    n : int, optional
        The size of a named problem.
    options : dict, optional
        As for `minimize`, but by default the run stops, and "fmcga" searches, as in `listing`.
    plot : path, optional
        Where to draw the run.

    Returns
    -------
    dict
        The result of `minimize`.
    """
    _plots.check(plot)
    key, problem = choose_method(method, 1, {}).key, as_problem(problem, n)
    report, curve = default_arguments(problem), _plots.Curve(key)

    def show(record: Iteration) -> None:
        if record.iteration == 1:
            print(f"{key} on {problem.name}, n = {problem.n}\n{HEADING}")
        steps = " ".join(f"{'*' * (a == record.step)}{a:.3g}" for a, _ in record.trials)
        print(
            f"{record.iteration:5}  {record.direction:10}  {record.restart or '':18}  "
            f"{record.f:13.6e}  {record.gnorm:8.2e}  {steps}"
        )
        curve.add(record)

    settings = {"gtol": report["eps"], "norm": 2}
    if key == "fmcga":
        settings["build"] = report["build"]
    settings |= {**(options or {}), "history": show}
    result = minimize(problem.fun, problem.x0, method=method, jac=problem.jac, options=settings)
    print(f"{result.message}\n{result.nit} iterations, {result.nfev} f, {result.njev} gradients")
    if plot is not None:
        _plots.draw_runs(plot, problem, [curve])
    return result
