"""Calls until f is within 1e-6 (1 + |f|) of the best known, on applied problems of middle size."""

from solvers import SOLVERS, Meter, Spent, mean_ratio, print_versions  # isort: skip

import argparse
import contextlib
import math

import numpy as np
from applied_problems import KINDS

from fmcga.study._output import print_table

OURS = ["minimize", "minimize, jac=True"]
PEERS = ["SciPy CG", "SciPy BFGS", "L-BFGS-B"]
NEAR, BUDGET = 1e-6, 20_000


def course(solver, both, x0):
    """Return each value of f in a run, with the calls and the points up to then."""
    values = []

    def fun(x):
        values.append((both(x)[0], meter.calls, meter.points))
        return values[-1][0]

    meter = Meter(fun, lambda x: both(x)[1], BUDGET)
    with contextlib.suppress(Spent):
        SOLVERS[solver](meter.fun, meter.jac, x0.copy(), 1e-7, BUDGET)
    return np.array(values)


def costs(courses):
    """Return each solver's calls and points until it came near the lowest f of them all."""
    best = min(np.nanmin(values[:, 0]) for values in courses)
    near = (values[values[:, 0] <= best + NEAR * (1 + abs(best))] for values in courses)
    return [values[0, 1:] if len(values) else (math.inf, math.inf) for values in near]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=[100, 101, 102])
    seeds = parser.parse_args().seeds
    print_versions()
    table, figures = [["median calls", "n", "minimize", *PEERS]], []
    for kind in KINDS:
        drawn = [kind(np.random.default_rng(seed)) for seed in seeds]
        figures += [costs([course(solver, *case) for solver in OURS + PEERS]) for case in drawn]
        ours, _, *peers = np.median(figures[-len(seeds) :], axis=0)[:, 0]
        table.append([kind.__name__, len(drawn[0][1]), *(f"{c:.0f}" for c in (ours, *peers))])
    print_table(table)

    table = [["", f"reached of {len(figures)}", *(f"/ {p}" for p in PEERS), "/ the best"]]
    for i, solver in enumerate(OURS + PEERS):
        every = np.array(figures)[:, :, int("jac=True" in solver)].T  # points, if f brings g
        rivals = [*every[len(OURS) :], every[len(OURS) :].min(axis=0)]
        ratios = (f"{mean_ratio(every[i], rival):.2f}" for rival in rivals)
        table.append([solver, np.isfinite(every[i]).sum(), *ratios])
    print()
    print_table(table)


if __name__ == "__main__":
    main()
