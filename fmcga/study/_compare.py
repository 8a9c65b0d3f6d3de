"""A race of methods over problems."""

import csv as csv_format
import io
import json as json_format
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._common.checks import suggest
from ..methods.minimize import minimize
from ..methods.options import CHECKS, COMMON, resolve
from ..methods.table import choose_method
from ..problems import Problem
from . import _plots
from ._output import Path, check_writable, print_table, with_progress
from ._setup import as_problem

Row: TypeAlias = dict[str, Any]
Rule: TypeAlias = str | Callable[..., Any]

OUTCOMES = {
    0: "solved",
    1: "iteration limit",
    2: "lost in rounding",
    3: "non-finite",
    4: "call limit",
    5: "time limit",
    6: "unbounded",
    7: "wrong gradient",
}
FORMATS = {"seconds": ".4f", "f": ".4e", "gmax": ".1e"}
FIGURES = "iterations", "nf", "ng", "calls", "efe", "seconds", "f", "gmax"


def compare(
    methods: Rule | Iterable[Rule],
    problems: str | Problem | Iterable[str | Problem],
    n: int | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    csv: Path | None = None,
    json: Path | None = None,
    plot: Path | None = None,
) -> list[Row]:
    """Run each method on each problem, and print a table.

    Parameters
    ----------
    methods : list of str or callable
        As for `minimize`. One that fails or raises gets a row that says so.
    problems : list of str or Problem
    n : int, optional
        The size of the named problems.
    options : dict, optional
        As for `minimize`; each goes to the methods that have it. The defaults are ``gtol``
        1e-6 and ``maxiter`` 10,000.
    csv, json : path, optional
        Where to write the rows. "-" prints them in place of the table.
    plot : path, optional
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
    _plots.check(plot)
    if csv == json is not None:
        raise ValueError(f"csv and json cannot both go to {csv!r}")
    for path in csv, json:
        if path is not None and path != "-":
            check_writable(path)
    chosen = [as_problem(problem, n) for problem in named]
    shared = {"gtol": 1e-6, "maxiter": 10_000, **(options or {})}
    entrants = list(zip(rules, _share(shared, rules, chosen[0].n), strict=True))

    rows: list[Row] = []
    curves: list[_plots.Curve] = []
    try:
        for problem, (rule, settings) in with_progress([(p, e) for p in chosen for e in entrants]):
            if plot is not None and len(chosen) == 1:
                curves.append(_plots.Curve(choose_method(rule, 1, {}).key))
                settings = settings | {"history": curves[-1].add}
            rows.append(measure(problem, rule, settings))
        _write(csv, _as_csv(rows))
        _write(json, json_format.dumps(rows, indent=1) + "\n")
        if plot is not None and curves:
            _plots.draw_runs(plot, chosen[0], curves)
        elif plot is not None:
            _draw_profiles(plot, [rows[i :: len(rules)] for i in range(len(rules))])
    finally:  # Ctrl-C or a full disk must not lose the runs that were done
        if rows and "-" not in (csv, json):
            print_table([list(rows[0]), *map(_cells, rows)], left=(0, 2, 11))
    return rows


def measure(problem: Problem, rule: Rule, options: Mapping[str, Any], paired: bool = False) -> Row:
    """Run one method on one problem. If paired, each value comes with its gradient."""
    row: Row = {"problem": problem.name, "n": problem.n, "method": choose_method(rule, 1, {}).key}
    fun = (lambda x: (problem.fun(x), problem.jac(x))) if paired else problem.fun
    started = time.perf_counter()
    try:
        r = minimize(fun, problem.x0, method=rule, jac=paired or problem.jac, options=options)
    except Exception as error:  # the user's function or rule, which must not end the race
        outcome = " ".join(f"error: {type(error).__name__}: {error}".split())
        return row | dict.fromkeys(FIGURES) | {"outcome": outcome}
    counts = r.nit, r.nfev, r.njev, r.nfev + r.njev, r.nfev + problem.n * r.njev
    reals = time.perf_counter() - started, r.fun, float(np.abs(r.jac).max())
    figures = *counts, *(v if math.isfinite(v) else None for v in reals)
    return row | dict(zip(FIGURES, figures, strict=True)) | {"outcome": OUTCOMES[r.status]}


def costs(rows: Sequence[Row], figure: str) -> list[float]:
    """Return one figure of each row, with inf for a failure."""
    return [row[figure] if row["outcome"] == "solved" else math.inf for row in rows]


def _share(options: Row, rules: Sequence[Rule], n: int) -> list[Row]:
    """Give each method the options that it has, checked before any run begins."""
    methods = [choose_method(rule, 1, {}) for rule in rules]
    shares = [{k: v for k, v in options.items() if k in COMMON or k in m.defaults} for m in methods]
    for name in options:
        if not any(name in share for share in shares):
            hint = "" if name in CHECKS else suggest(name, CHECKS)
            raise ValueError(f"none of these methods has the option {name!r}.{hint}")
    for method, share in zip(methods, shares, strict=True):
        resolve(method.key, method.defaults, n, None, share)
    return shares


def _cells(row: Row) -> list[str]:
    return ["-" if v is None else format(v, FORMATS.get(name, "")) for name, v in row.items()]


def _draw_profiles(path: Path, by_method: Sequence[Sequence[Row]]) -> None:
    panels = {
        figure: [(rows[0]["method"], costs(rows, figure)) for rows in by_method]
        for figure in ("iterations", "calls", "seconds")
    }
    _plots.draw_profiles(path, panels)


def _write(path: Path | None, text: str) -> None:
    if path == "-":
        print(text, end="")
    elif path is not None:
        with open(path, "w", encoding="utf-8") as file:
            file.write(text)


def _as_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    csv_format.writer(text, lineterminator="\n").writerows([rows[0], *(r.values() for r in rows)])
    return text.getvalue()
