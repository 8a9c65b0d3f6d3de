"""A race of methods over problems."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .._common.checks import suggest
from ..methods.options import CHECKS, COMMON, ignored, resolve
from ..methods.table import choose_method
from ..problems import Problem
from ._figures import Plot, check_plot
from ._output import Path, check_writable, say, with_progress
from ._plots import Curve, draw_profiles, draw_runs
from ._port_call import arguments_for, as_arguments, is_the_port
from ._rows import Row, Rule, costs, label, measure, measure_port, print_rows, write_rows
from ._setup import as_problem

STOPS = "gmax", "report"
MAXITER = 10_000


def compare(
    methods: Rule | Iterable[Rule],
    problems: str | Problem | Iterable[str | Problem],
    n: int | None = None,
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
    methods : list of str or callable
        As for `minimize`. One that fails or raises gets a row that says so.
    problems : list of str or Problem
        Names, paths of ``.py`` files, or your own problems.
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
    rules = [methods] if isinstance(methods, str) or callable(methods) else list(methods)
    named = [problems] if isinstance(problems, (str, Problem)) else list(problems)
    if not (rules and named):
        raise ValueError("methods and problems must each name at least one")
    if stop not in STOPS:
        raise ValueError(f"stop must be 'gmax' or 'report', got {stop!r}")
    check_plot(plot)
    if csv == json is not None:
        raise ValueError(f"csv and json cannot both go to {csv!r}")
    for path in csv, json:
        if path is not None and path != "-":
            check_writable(path)
    chosen = [as_problem(problem, n) for problem in named]
    given = {name: value for name, value in (options or {}).items() if value is not None}
    if stop == "report" and {"gtol", "norm"} & set(given):
        raise ValueError("the report's stopping rule cannot be combined with gtol or norm")
    entrants = list(zip(rules, _share(given, rules, chosen[0].n), strict=True))

    rows: list[Row] = []
    curves: list[Curve] = []
    try:
        for problem, (rule, share) in with_progress([(p, e) for p in chosen for e in entrants]):
            if plot is not None and len(chosen) == 1:
                curves.append(Curve(label(rule)))
            rows.append(_run(problem, rule, share, stop, curves[-1].add if curves else None))
    finally:  # Ctrl-C must not lose the runs that were done
        if rows and "-" not in (csv, json):
            say(_stopping_rule(stop, given) + "\n")
            print_rows(rows)
        if rows:
            write_rows(rows, csv, json)
    if curves:
        draw_runs(plot, chosen[0], curves)
    elif plot is not None:
        by_method = [rows[i :: len(rules)] for i in range(len(rules))]
        panels = {
            figure: [(own[0]["method"], costs(own, figure)) for own in by_method]
            for figure in ("iterations", "calls", "seconds")
        }
        draw_profiles(plot, panels)
    return rows


def _run(problem: Problem, rule: Rule, options: Row, stop: str, monitor: Any) -> Row:
    if stop == "report" and is_the_port(rule, options):
        return measure_port(problem, arguments_for(problem, **as_arguments(options)), monitor)
    usual = {"gtol": 1e-6} if stop == "gmax" else {"gtol": arguments_for(problem).eps, "norm": 2}
    history = {} if monitor is None else {"history": monitor}
    return measure(problem, rule, {**usual, "maxiter": MAXITER, **options, **history})


def _stopping_rule(stop: str, options: Row) -> str:
    if stop == "report":
        return (
            "Stopping rule: the 1984 report's, a Euclidean |g| below 1e-4 (1e-6 for brent). "
            "fmcga has the arguments and the EFE that it has in 'fmcga run'."
        )
    norm = options.get("norm", math.inf)
    size = "max|g|" if norm == math.inf else f"the {norm:g}-norm of g"
    return (
        f"Stopping rule: {size} <= {options.get('gtol', 1e-6):g}, within "
        f"{options.get('maxiter', MAXITER):g} iterations. For the 1984 report's, use --stop report."
    )


def _share(options: Row, rules: Sequence[Rule], n: int) -> list[Row]:
    """Give each method the options that it uses, checked before any run begins."""
    methods = [choose_method(rule, n, options) for rule in rules]
    shares = [{k: v for k, v in options.items() if k in COMMON or k in m.defaults} for m in methods]
    for name in options:
        if not any(name in share for share in shares):
            hint = "" if name in CHECKS else suggest(name, CHECKS)
            raise ValueError(f"none of these methods has the option {name!r}.{hint}")
    for method, share in zip(methods, shares, strict=True):
        for name in ignored(method.key, method.defaults, share):
            del share[name]
        resolve(method.key, method.defaults, n, None, share)
    for name in set(options).difference(*shares):
        warnings.warn(f"Option {name!r} has no effect with these line searches.", stacklevel=3)
    return shares
