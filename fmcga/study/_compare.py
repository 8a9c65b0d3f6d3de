"""A race of methods over problems."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from .._common.types import Whole
from ..methods.options import as_given
from ..problems import Problem
from ._entrants import Entrant, Entry, enter
from ._figures import Plot, check_plot
from ._gradients import fault_at, fault_at_start
from ._output import Path, check_writable, say, with_progress
from ._plots import Curve, draw_profiles, draw_runs
from ._port_call import arguments_for, as_arguments, as_options, is_the_port
from ._rows import Row, Rows, costs, error_row, measure, measure_port, print_rows, write_rows
from ._setup import Broken, Named, as_problems

STOPS = "gmax", "report"
GTOL, MAXITER = 1e-6, 10_000


def compare(
    methods: Entry | Iterable[Entry],
    problems: Named | Iterable[Named],
    n: Whole | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    stop: str = "gmax",
    csv: Path | None = None,
    json: Path | None = None,
    plot: Plot = None,
) -> list[Row]:
    """Run each method on each problem, and print a table.

    Parameters
    ----------
    methods : list of str, callable or tuple
        As for `minimize`, or with options of its own, as in ``("fmcga", {"c1": 0.3})``.
        One that fails or raises gets a row that says so.
    problems : list of str or Problem
        Names, paths of ``.py`` files, or your own problems. A file that cannot be loaded gets
        rows that say why, unless it is the only problem.
    n : int, optional
        The size of the named problems.
    options : dict, optional
        As for `minimize`; each goes to the methods that have it. The defaults are ``gtol``
        1e-6 and ``maxiter`` 10,000.
    stop : {"gmax", "report"}, optional
        With "report", runs stop as in `listing`, and "fmcga" is exactly the run of `listing`.
    csv, json : path, optional
        Where to write the rows. "-" prints them in place of the table. After Ctrl-C, the
        rows that were finished are still printed and written.
    plot : path or matplotlib.figure.Figure, optional
        Where to draw the runs on one problem, or performance profiles for several.

    Returns
    -------
    list of dict
        With the keys problem, n, method, iterations, nf, ng, calls, efe, seconds, f, gmax
        (the largest entry of the gradient) and outcome. A figure that is lacking is None.
    """
    named = [problems] if _is_one(problems) else list(problems)  # type: ignore[arg-type]
    if not named:
        raise ValueError("problems must name at least one")
    if stop not in STOPS:
        raise ValueError(f"stop must be 'gmax' or 'report', got {stop!r}")
    check_plot(plot)
    if csv == json is not None:
        raise ValueError(f"csv and json cannot both go to {csv!r}")
    for path in csv, json:
        if path is not None and path != "-":
            check_writable(path)
    chosen = as_problems(named, n)
    shared = as_given(options)
    entrants = enter(methods, options, next((p.n for p in chosen if isinstance(p, Problem)), 1))
    if stop == "report" and any({"gtol", "norm"} & set(e.options) for e in entrants):
        raise ValueError("the report's stopping rule cannot be combined with gtol or norm")

    rows = Rows()
    faults: dict[str, str] = {}
    at_start = functools.cache(fault_at_start)  # every method has the same start
    only = chosen[0] if len(chosen) == 1 and isinstance(chosen[0], Problem) else None
    curves = [Curve(e.label, bool(only.jac)) for e in entrants if only and plot is not None]
    try:
        for problem, (i, entrant) in with_progress(list(product(chosen, enumerate(entrants)))):
            row, fault = _race(problem, entrant, stop, curves[i].add if curves else None, at_start)
            rows.append(row | {"method": entrant.label})
            if fault:
                faults.setdefault(problem.name, fault)
    finally:  # Ctrl-C must not lose the runs that were done
        if rows and "-" not in (csv, json):
            say(_stopping_rule(stop, shared) + "\n")
            print_rows(rows)
            for note in *faults.values(), *_note_on_differences(chosen):
                say(f"\n{note}")
        if rows:
            write_rows(rows, csv, json)
    if only and curves:
        draw_runs(plot, only, curves)
    elif plot is not None:
        panels = {
            figure: [
                (e.label, costs(rows[i :: len(entrants)], figure)) for i, e in enumerate(entrants)
            ]
            for figure in ("iterations", "calls", "seconds")
        }
        draw_profiles(plot, panels)
    return rows


def _is_one(problems: object) -> bool:
    return isinstance(problems, str) or not isinstance(problems, Iterable)


def _race(
    problem: Problem | Broken,
    entrant: Entrant,
    stop: str,
    monitor: Any,
    at_start: Callable[[Problem, float], str | None],
) -> tuple[Row, str | None]:
    """Return the row of one run, and what is wrong with the problem's gradient."""
    if isinstance(problem, Broken):
        return error_row(problem.name, None, entrant.label, problem.cause), None
    options: Row = {"gtol": GTOL, "maxiter": MAXITER}
    is_listing = stop == "report" and is_the_port(entrant.rule, entrant.options)
    if stop == "report":
        arguments = arguments_for(problem, **as_arguments(entrant.options if is_listing else {}))
        options |= {"norm": 2, **(as_options(arguments) if is_listing else {"gtol": arguments.eps})}
    options |= entrant.options
    if is_listing and problem.jac is not None:
        row, x = measure_port(problem, arguments, monitor)
    else:  # so that without a gradient, every row has the same differences
        row, x = measure(problem, entrant.rule, options | _history(options.get("history"), monitor))
    gtol = float(options["gtol"])
    fault = None if x is None else at_start(problem, gtol) or fault_at(problem, x, gtol)
    return row | ({"outcome": "wrong gradient"} if fault else {}), fault


def _history(own: Any, monitor: Any) -> Row:
    """Send the records to the picture, and also to the caller's function."""
    if monitor is None:
        return {}
    return {
        "history": (lambda record: (own(record), monitor(record))) if callable(own) else monitor
    }


def _stopping_rule(stop: str, options: Row) -> str:
    if stop == "report":
        return (
            "Stopping rule: the 1984 report's, a Euclidean |g| below 1e-4 (1e-6 for brent). "
            "fmcga has the arguments that it has in 'fmcga run'."
        )
    norm = options.get("norm", math.inf)
    size = "max|g|" if norm == math.inf else f"the {norm:g}-norm of g"
    return (
        f"Stopping rule: {size} <= {options.get('gtol', GTOL):g}, within "
        f"{options.get('maxiter', MAXITER):g} iterations. For the 1984 report's, use --stop report."
    )


def _note_on_differences(problems: Sequence[Problem | Broken]) -> list[str]:
    names = [p.name for p in problems if isinstance(p, Problem) and p.jac is None]
    note = "There is no gradient in {}, so nf includes the calls for differences, and ng is 0."
    return [note.format(", ".join(names))] if names else []
