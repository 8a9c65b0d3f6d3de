"""Problems solved, and calls of f and g, on 70 CUTEst problems."""

from solvers import GTOL, SOLVERS, Meter, Spent, mean_ratio, ours, print_versions  # isort: skip

import argparse
import importlib
import importlib.util
import math
import multiprocessing
import sys
from functools import partial
from pathlib import Path

import numpy as np

from fmcga import available_methods
from fmcga.study._output import print_table, with_progress
from fmcga.study._plots import draw_profiles

BUDGET = 5000
PROBLEMS = Path(__file__).with_suffix(".txt").read_text().partition("\n")[2].split()
S2MPJ = Path(importlib.util.find_spec("optiprofiler").origin).parent / "problem_libs/s2mpj/src"
sys.path += [str(S2MPJ), str(S2MPJ / "python_problems")]

PEERS = "SciPy CG", "CG_DESCENT, memory=0"
ENTRANTS = {
    "minimize": ours,
    "minimize, memory=2": partial(ours, memory=2),
    "conmin, probe, c2=0.9": partial(ours, method="conmin", probe=True, c2=0.9),
    **{name: SOLVERS[name] for name in (*PEERS, "CG_DESCENT", "L-BFGS-B")},
    **{key: partial(ours, method=key) for key in available_methods()[1:]},
}
USUAL = list(ENTRANTS)[:8]  # the last is fmcga


def run(job):
    """Return the calls taken, inf if unsolved, and whether success was claimed falsely."""
    solver, name = job
    problem = getattr(importlib.import_module(name), name)()

    def fun(x):
        return float(np.asarray(problem.fx(np.reshape(x, (-1, 1)))).item())

    def jac(x):
        return np.ravel(problem.fgx(np.reshape(x, (-1, 1)))[1])

    meter = Meter(fun, jac, BUDGET)
    try:
        x, _, claimed = ENTRANTS[solver](meter.fun, meter.jac, problem.x0.ravel(), GTOL, BUDGET)
    except Spent:
        return math.inf, False
    solved = np.abs(jac(x)).max() <= GTOL
    return meter.calls if solved else math.inf, claimed and not solved


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="every method of minimize")
    parser.add_argument("--plot", metavar="FILE", help="draw the performance profile")
    arguments = parser.parse_args()
    calls, false = {}, {}
    with multiprocessing.Pool() as pool:
        for solver in with_progress(list(ENTRANTS) if arguments.all else USUAL):
            results = pool.map(run, [(solver, name) for name in PROBLEMS], chunksize=1)
            calls[solver], false[solver] = zip(*results, strict=True)

    print_versions()
    table = [["", f"solved of {len(PROBLEMS)}", *(f"calls / {p}" for p in PEERS), "false success"]]
    for solver, row in calls.items():
        against = (f"{mean_ratio(row, calls[peer]):.2f}" for peer in PEERS)
        table.append([solver, sum(map(math.isfinite, row)), *against, sum(false[solver])])
    print_table(table)
    unsolved = (name for name, c in zip(PROBLEMS, calls["minimize"], strict=True) if c == math.inf)
    print("\nNot solved by minimize:", *unsolved)
    if arguments.plot:
        draw_profiles(arguments.plot, {"CUTEst: calls": [(s, calls[s]) for s in USUAL]})


if __name__ == "__main__":
    main()
