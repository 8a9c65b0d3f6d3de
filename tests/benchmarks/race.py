"""A race of solvers over problems, counted from outside, and its table."""

from solvers import SOLVERS, Meter, Spent, mean_ratio, print_versions  # isort: skip

import math
import multiprocessing
import os
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fmcga.study._output import print_table, with_progress

MISLED = "success at a higher f"
MOST_WORKERS = 4  # each takes memory, and a container may see all of its host's processors


class Outcome(NamedTuple):
    calls: float  # of f and of g
    points: float  # at which either was called
    solved: bool  # whether the gradient at the returned point meets gtol
    claimed: bool
    f: float


def names_in(file):
    return (Path(__file__).parent / file).read_text().partition("\n")[2].split()


def run(solver, fun, jac, x0, gtol, maxiter, **budget):
    meter = Meter(fun, jac, **budget)
    try:
        x, _, claimed = solver(meter.fun, meter.jac, x0.copy(), gtol, maxiter)
    except Spent:
        return Outcome(meter.calls, meter.points, False, False, meter.lowest)
    return Outcome(meter.calls, meter.points, np.abs(jac(x)).max() <= gtol, claimed, fun(x))


def _run_all(load, solvers, settings, name):
    problem = load(name)
    return [run(SOLVERS[solver], *problem, **settings) for solver in solvers]


def _workers():
    """Only some systems say which processors a process may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)


def race(load, names, solvers, **settings):
    """Return each solver's outcomes. `load(name)` gives fun, jac and x0."""
    print_versions()
    with multiprocessing.get_context("spawn").Pool(_workers()) as pool:
        results = pool.imap(partial(_run_all, load, solvers, settings), names)
        rows = [next(results) for _ in with_progress(names)]
    return dict(zip(solvers, zip(*rows, strict=True), strict=True))


def costs(outcomes, figure="calls"):
    return [getattr(o, figure) if o.solved else math.inf for o in outcomes]


def misled(results):
    """Count each solver's claims of success at a clearly higher f than any solver found."""
    best = np.nanmin([[o.f for o in outcomes] for outcomes in results.values()], axis=0)
    clearly = best + 0.01 * abs(best) + 1e-3
    return {
        solver: sum(o.claimed and o.f > f for o, f in zip(outcomes, clearly, strict=True))
        for solver, outcomes in results.items()
    }


def print_results(results, names, peers):
    """Solvers that get f and g together are compared in points, and the others in calls."""
    higher = misled(results)
    table = [["", f"solved of {len(names)}", *(f"/ {p}" for p in peers), MISLED, "gtol not met"]]
    for solver, outcomes in results.items():
        figure = "points" if "jac=True" in solver else "calls"
        ratios = (mean_ratio(costs(outcomes, figure), costs(results[p], figure)) for p in peers)
        solved, false = (
            sum(o.solved for o in outcomes),
            sum(o.claimed > o.solved for o in outcomes),
        )
        table.append([solver, solved, *(f"{r:.2f}" for r in ratios), higher[solver], false])
    print_table(table)
    unsolved = (name for name, o in zip(names, results["minimize"], strict=True) if not o.solved)
    print("\nNot solved by minimize:", *unsolved)
