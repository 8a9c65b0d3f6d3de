"""A line for each iteration, and on request all that happened within it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._common.builds import Build
from .._common.checks import is_whole, starting_point
from .._common.record import Iteration
from .._common.types import Vector
from ..methods.minimize import minimize
from ..methods.result import Result
from ..methods.table import choose_method
from ..problems import Problem
from ._figures import Plot, check_plot
from ._output import line_width, say
from ._plots import Curve, draw_runs, height
from ._port_call import Arguments, arguments_for, as_arguments, as_result, call_port, is_the_port
from ._search_view import SearchView, draw_search
from ._setup import as_problem

ROW = "{:>5}  {:10}  {:19}  {:>13}  {:>8}  {:>6}  {:>6}"
CAUSES = {"cycle complete": "Step 8", "search failed": "Step 3"}  # any other is step 7's


def trace(
    problem: str | Problem,
    method: str | Callable[..., Any] = "fmcga",
    n: int | None = None,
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
        Show each trial step, the parabola's verdict, the cause of a restart, z, x - z and g*.
    search : int, optional
        The iteration whose line search `plot` shows, in place of the whole run.
    plot : path or matplotlib.figure.Figure, optional
        Where to draw.

    Returns
    -------
    dict
        A result like that of `minimize`.
    """
    check_plot(plot)
    if search is not None and not (is_whole(search, 1) and plot is not None):
        raise ValueError("search must be the number of an iteration, and needs a plot to draw in")
    problem = as_problem(problem, n)
    given = {name: value for name, value in (options or {}).items() if value is not None}
    chosen = choose_method(method, problem.n, given)
    is_port = is_the_port(method, given)
    if not is_port and arithmetic != "double":
        raise ValueError(f"arithmetic {arithmetic!r} is for the 1984 method, with its own options")

    if is_port:
        arguments = arguments_for(problem, arithmetic=arithmetic, ipr=ipr, **as_arguments(given))
        table = _Table(chosen.key, problem, arguments.build, detail, search)
        result = _trace_port(problem, arguments, table)
    else:
        usual = arguments_for(problem)
        settings = {"gtol": usual.eps, "norm": 2, **given}
        if chosen.key == "fmcga":
            settings.setdefault("build", usual.build)
        own = {"line_search": "1984", **chosen.defaults, **settings}
        build = own["build"] if own["line_search"] == "1984" else None
        table = _Table(chosen.key, problem, build, detail, search)
        settings["history"] = table.add
        result = minimize(problem.fun, problem.x0, (), method, problem.jac, options=settings)
    _print_ending(result, problem)

    if search is not None and table.chosen is None:
        raise ValueError(f"there is no search {search}: the run took {result.nit} iterations")
    if table.chosen is not None:
        draw_search(plot, problem, table.chosen)
    elif plot is not None:
        draw_runs(plot, problem, [table.curve])
    return result


def _print_ending(result: Result, problem: Problem) -> None:
    say(f"\n{result.message[0].upper()}{result.message[1:].removesuffix('.')}.")
    _print_vector("x", result.x, 0)
    if problem.jac is None:
        say("The problem has no gradient, so it was found by finite differences.")
    say(
        f"F = {result.fun:.6e} after {result.nit} iterations, {result.nfev} calls of F and "
        f"{result.njev} of the gradient.\nEFE = {result.nfev} + {problem.n}*{result.njev} = "
        f"{result.nfev + problem.n * result.njev}"
    )


class _Table:
    """Prints the records as they come, and keeps only what the pictures need."""

    def __init__(
        self, key: str, problem: Problem, build: Build | None, detail: bool, search: int | None
    ) -> None:
        self.title = f"{key} on {problem.name}, n = {problem.n}"
        self.build, self.detail, self.search = build, detail, search
        self.x = starting_point(problem.x0)
        self.f = height(problem, self.x.copy())
        self.curve = Curve(key)
        self.last: Iteration | None = None
        self.chosen: SearchView | None = None

    def add(self, r: Iteration) -> None:
        if self.last is None:
            say(self.title)
            print(
                ROW.format("iter", "direction", "reason for restart", "F", "|g|", "trials", "EFE")
            )
        figures = f"{r.f:.6e}", f"{r.gnorm:.2e}", len(r.trials), r.nf + len(r.x) * r.ng
        print(ROW.format(r.iteration, r.direction, r.restart or "", *figures))
        view = SearchView(r, self.x, self.f, self.build)
        if self.detail:
            _print_detail(view)
        if r.iteration == self.search:
            self.chosen = view
        self.curve.add(r)
        self.x, self.f, self.last = r.x, r.f, r


def _trace_port(problem: Problem, arguments: Arguments, table: _Table) -> Result:
    flag, x = call_port(problem, arguments, table.add)
    last = table.last
    if flag == 0 and last is not None and last.gnorm < arguments.eps:
        kept = np.array_equal(flag.g, np.asarray(last.g_star))
        note = "x - z, and g* for g" if kept else "x - z was no better"
        figures = f"{flag.f:.6e}", f"{np.linalg.norm(flag.g):.2e}", flag.nf - last.nf, flag.efe
        print(ROW.format("final", "correction", note, *figures))
    return as_result(flag, x)


def _print_detail(view: SearchView) -> None:
    r = view.record
    if r.restart and r.z is not None:
        choice = "step 11 chose z" if r.direction == "correction" else "step 10 chose -g"
        say(f"{CAUSES.get(r.restart, 'Step 7')} called for a restart, and {choice}.", 7)
    for line in view.trial_lines():
        print(" " * 7 + line)
    if view.build is not None:
        say(view.verdict(), 7)
    if r.z is not None and r.g_star is not None:
        for name, vector in ("z", r.z), ("x - z", r.x - r.z), ("g*", r.g_star):
            _print_vector(f"{name:5}", vector, 7)
    print()


def _print_vector(name: str, vector: Vector, indent: int) -> None:
    prefix = f"{' ' * indent}{name} = "
    with np.printoptions(formatter={"float_kind": lambda v: f"{v:12.5e}"}, threshold=40):
        print(prefix + np.array2string(vector, line_width(), prefix=prefix))
