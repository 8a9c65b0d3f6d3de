"""The runs of a race. Each gives a row, which holds any note on the problem's gradient."""

import contextlib
import dataclasses
import functools
import math
import os
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

import numpy as np

from .._common.pairs import is_given
from .._common.types import Vector
from ..problems import Problem
from ._apart import Apart, Died
from ._entrants import Entrant
from ._figures import Plot
from ._gradients import entry_name, fault_at, fault_at_start
from ._plots import Curve, draw_runs
from ._port_call import arguments_for, as_arguments, as_options, call_port, is_the_port
from ._rows import Row, error_row, measure, measure_port
from ._setup import Named, opened, with_start

GTOL, MAXITER = 1e-6, 10_000


def race(
    problems: Sequence[Named],
    start: Vector | None,
    entrants: Sequence[Entrant],
    stop: str,
    plot: Plot,
) -> Generator[Row, None, None]:
    """Run every method on every problem, so that one broken file stops no other."""
    for problem, name in zip(problems, _names(problems), strict=True):
        job, done = functools.partial(_heat, problem, name, start, entrants, stop, plot), 0
        try:
            for row in problem.run(job) if isinstance(problem, Apart) else job():
                yield row
                done += 1
        except KeyboardInterrupt:
            print(f"\nfmcga: interrupted while {name} was running", file=sys.stderr)
            raise
        except Died as error:
            if plot is not None and done == len(entrants):  # no row can say that the plot is lost
                raise
            yield from _failures(name, entrants[done:], error)
        except ValueError as error:
            if len(problems) == 1:  # then a mistake in it is bad input
                raise
            yield from _failures(name, entrants[done:], error)


def _failures(name: str, entrants: Sequence[Entrant], error: Exception) -> list[Row]:
    return [error_row(name, None, entrant.label, str(error)) for entrant in entrants]


def _names(problems: Sequence[Named]) -> Iterator[str]:
    """If any two files share a name, the folders say whose they are, and all keep their paths."""
    short = [os.path.basename(p) for p in problems if not isinstance(p, Problem)]
    is_shared = len(set(short)) < len(short)
    for problem in problems:
        if isinstance(problem, Problem):
            yield problem.name
        else:
            yield os.fspath(problem) if is_shared else os.path.basename(problem)


def _heat(
    named: Named,
    name: str,
    start: Vector | None,
    entrants: Sequence[Entrant],
    stop: str,
    plot: Plot,
) -> Iterator[Row]:
    """Run every method on one problem, and draw the runs if there is a plot."""
    with opened(named) as loaded:
        problem = dataclasses.replace(with_start(loaded, start), name=name)
        at_start = functools.cache(fault_at_start)  # every method has the same start
        curves = [Curve(entrant.label, is_given(problem.jac)) for entrant in entrants]
        for entrant, curve in zip(entrants, curves, strict=True):
            yield _run(problem, entrant, stop, None if plot is None else curve.add, at_start)
        if plot is not None:
            draw_runs(plot, problem, curves)


def _run(
    problem: Problem,
    entrant: Entrant,
    stop: str,
    monitor: Any,
    at_start: Callable[[Problem, float], str | None],
) -> Row:
    options: Row = {"gtol": GTOL, "maxiter": MAXITER}
    is_listing = stop == "report" and is_the_port(entrant.rule, entrant.options)
    if stop == "report":
        arguments = arguments_for(problem, **as_arguments(entrant.options if is_listing else {}))
        options |= {"norm": 2, **(as_options(arguments) if is_listing else {"gtol": arguments.eps})}
    options |= entrant.options
    if is_listing and is_given(problem.jac):
        row, x = measure_port(problem, arguments, monitor)
    else:  # so that without a gradient, every row has the same differences
        row, x = measure(problem, entrant.rule, options | _history(options.get("history"), monitor))
    gtol = float(options["gtol"])
    fault = None if x is None else at_start(problem, gtol) or fault_at(problem, x, gtol)
    row["method"] = entrant.label
    if fault:
        return row | {"outcome": "wrong gradient", "note": fault}
    if row["outcome"] == "non-finite" and is_given(problem.jac):
        return row | {"note": _note_on_non_finite_start(problem)}
    return row


def _note_on_non_finite_start(problem: Problem) -> str:
    """Name the first entry of g that is not finite at the start, with the port's own advice.

    That is no verdict, since an infinite slope can be true.
    """
    # A function may refuse one more call in any way, and then there is no note.
    with contextlib.suppress(Exception, SystemExit), np.errstate(all="ignore"):
        flag, _ = call_port(problem, arguments_for(problem, iterm=0))
        entries = np.flatnonzero(~np.isfinite(flag.g))
        if math.isfinite(flag.f) and len(entries):
            entry = f"{entry_name(problem, entries[0])} is {flag.g[entries[0]]}"
            return f"At the start of {problem.name}, F is finite but {entry}: {flag.message}"
    return ""


def _history(own: Any, monitor: Any) -> Row:
    """Send the records to the picture, and also to the caller's function."""
    if monitor is None:
        return {}
    return {
        "history": (lambda record: (own(record), monitor(record))) if callable(own) else monitor
    }
