"""A line for each iteration, and on request all that happened within it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._common.builds import Build
from .._common.checks import is_whole, starting_point
from .._common.pairs import is_given
from .._common.reasons import Reason
from .._common.record import Iteration
from .._common.types import Whole
from ..anorm import anorm
from ..methods.minimize import minimize
from ..methods.options import as_given, as_written
from ..methods.result import EXITS, Result
from ..methods.table import choose_method
from ..problems import Problem
from ._detail import print_detail, print_vector
from ._figures import Plot, check_plot
from ._gradients import gradient_at, gradient_fault, height
from ._output import say
from ._plots import Curve, draw_runs
from ._port_call import (
    NOMINAL_EFE,
    Arguments,
    arguments_for,
    as_arguments,
    as_options,
    as_result,
    call_port,
    is_the_port,
)
from ._search_view import SearchView, draw_search
from ._setup import Named, opened

ROW = "{:>5}  {:10}  {:19}  {:>13}  {:>8}  {:>6}  {:>6}"


def trace(
    problem: Named,
    method: str | Callable[..., Any] = "fmcga",
    n: Whole | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    arithmetic: str = "double",
    ipr: int = 0,
    detail: bool = False,
    search: int | None = None,
    plot: Plot = None,
) -> Result:
    """Print a line for each iteration. With the default method it is the run of `listing`.

    Parameters
    ----------
    problem : str or Problem
        A name, the path of a ``.py`` file, or your own problem.
    method : str or callable, optional
        As for `minimize`.
    n : int, optional
        The size of a named problem.
    options : dict, optional
        As for `minimize`, but by default the run stops as in `listing`. For "fmcga", ``gtol``
        and ``maxiter`` are the port's eps and iterm.
    arithmetic, ipr : optional
        As for `fmcg1`, and for "fmcga" alone. With `ipr`, the listing is printed as well.
    detail : bool, optional
        Show the cause of a restart, the angle to -g, each trial step, the parabola's verdict,
        z, x - z and g*.
    search : int, optional
        The iteration whose line search `plot` shows, in place of the whole run.
    plot : path or matplotlib.figure.Figure, optional
        Where to draw.

    Returns
    -------
    dict
        A result like that of `minimize`. Its status is 7 if differences contradict the gradient.
    """
    check_plot(plot)
    if search is not None and not (is_whole(search, 1) and plot is not None):
        raise ValueError("search must be the number of an iteration, and needs a plot to draw in")
    with opened(problem, n) as problem:
        return _trace(problem, method, options, arithmetic, ipr, detail, search, plot)


def _trace(
    problem: Problem,
    method: str | Callable[..., Any],
    options: Mapping[str, Any] | None,
    arithmetic: str,
    ipr: int,
    detail: bool,
    search: int | None,
    plot: Plot,
) -> Result:
    own, written = as_given(options), as_written(options)
    history = own.pop("history", False)  # the table takes the records, and passes them on
    chosen, is_port = choose_method(method, problem.n, own), is_the_port(method, own)
    if not is_port and arithmetic != "double":
        raise ValueError(f"arithmetic {arithmetic!r} is for the 1984 method, with its own options")
    arguments = arguments_for(
        problem,
        arithmetic=arithmetic,
        ipr=ipr if is_port else 0,
        **as_arguments(own if is_port else {}),
    )
    usual = {"build": arguments.build} if chosen.key == "fmcga" else {}
    settings = (
        as_options(arguments) if is_port else {"gtol": arguments.eps, "norm": 2, **usual, **own}
    )

    records: list[Iteration] = []
    # Differences through `minimize` are among the calls of F already.
    weight = problem.n if is_port or is_given(problem.jac) else 0
    table = _Table(chosen.key, {**chosen.defaults, **settings}, problem, weight, detail, search)

    def monitor(record: Iteration) -> None:
        table.add(record)
        if history:
            (history if callable(history) else records.append)(record)

    if is_port:
        result = _trace_port(problem, arguments, table, monitor)
    else:
        settings["history"] = monitor
        settings = {written.get(name, name): value for name, value in settings.items()}
        result = minimize(problem.fun, problem.x0, (), method, problem.jac, options=settings)
    if history and not callable(history):
        result.history = records
    if fault := gradient_fault(problem, result.x, settings["gtol"]):
        result.update(success=False, status=EXITS[Reason.WRONG_GRADIENT][0], message=fault)
    _print_ending(result, problem, weight)

    if search is not None and table.chosen is None:
        raise ValueError(f"there is no search {search}: the run took {result.nit} iterations")
    if table.chosen is not None:
        draw_search(plot, problem, table.chosen)
    elif plot is not None:
        draw_runs(plot, problem, [table.curve])
    return result


def _print_ending(result: Result, problem: Problem, weight: int) -> None:
    say(f"\n{result.message[0].upper()}{result.message[1:].removesuffix('.')}.")
    print_vector("x", result.x, 0)
    ending = f"F = {result.fun:.6e} after {result.nit} iterations"
    if not weight:
        say(f"{ending}. The calls of F include those for finite differences.\nEFE = {result.nfev}")
        return
    if not is_given(problem.jac):
        say(NOMINAL_EFE)
    say(f"{ending}, {result.nfev} calls of F and {result.njev} of the gradient.")
    if uncounted := result.uncounted:
        say(f"EFE leaves out {uncounted} of those calls of F, which only served the gradient.")
    nf = result.nfev - uncounted
    say(f"EFE = {nf} + {weight}*{result.njev} = {nf + weight * result.njev}")


class _Table:
    """Prints the records as they come, and keeps only what the pictures need."""

    def __init__(
        self,
        key: str,
        options: Mapping[str, Any],
        problem: Problem,
        weight: int,
        detail: bool,
        search: int | None,
    ) -> None:
        self.key, self.problem, self.weight = key, problem, weight  # EFE of a gradient
        self.detail, self.search = detail, search
        is_lserch = options.get("line_search", "1984") == "1984"
        self.build: Build | None = options["build"] if is_lserch else None
        self.cosine = options.get("c1" if key == "fmcga" else "kappa", 0.0)
        self.x = starting_point(problem.x0)
        self.f = height(problem, self.x.copy())
        self.curve = Curve(key, counts_g=bool(weight))
        self.last: Iteration | None = None
        self.chosen: SearchView | None = None

    def efe(self, r: Iteration) -> int:
        return r.nf - r.uncounted + self.weight * r.ng

    def add(self, r: Iteration) -> None:
        problem, last = self.problem, self.last
        if last is None:
            say(f"{self.key} on {problem.name}, n = {problem.n}")
            print(
                ROW.format("iter", "direction", "reason for restart", "F", "|g|", "trials", "EFE")
            )
        figures = f"{r.f:.6e}", f"{r.gnorm:.2e}", len(r.trials), self.efe(r)
        print(ROW.format(r.iteration, r.direction, r.restart or "", *figures))
        view = SearchView(r, self.x, self.f, self.build)
        if self.detail:
            gnorm = last.gnorm if last else anorm(np.ravel(gradient_at(problem, self.x)))
            print_detail(problem, view, gnorm, self.key, self.cosine)
        if r.iteration == self.search:
            self.chosen = view
        self.curve.add(r)
        self.x, self.f, self.last = r.x, r.f, r


def _trace_port(problem: Problem, arguments: Arguments, table: _Table, monitor: Any) -> Result:
    """Add a row for any calls after the last iteration."""
    flag, x = call_port(problem, arguments, monitor)
    last = table.last
    if last is not None and flag.efe > table.efe(last):
        kind, note = "search", "nothing was lower"
        if flag == 0:
            kept = np.array_equal(flag.g, np.asarray(last.g_star))
            kind, note = "correction", "x - z, and g* for g" if kept else "x - z was no better"
        figures = f"{flag.f:.6e}", f"{anorm(flag.g):.2e}", flag.efe - table.efe(last), flag.efe
        print(ROW.format("final", kind, note, *figures))
    return as_result(flag, x)
