"""Problems solved, and calls of f and g, on 70 small CUTEst problems."""

from race import costs, names_in, print_results, race  # isort: skip

import argparse
import importlib
import importlib.util
import sys
from pathlib import Path

import numpy as np

from fmcga import available_methods
from fmcga.study._plots import draw_profiles

PROBLEMS = names_in("cutest.txt")
SETTINGS = {"gtol": 1e-6, "maxiter": 5000, "max_calls": 5000}
USUAL = ["minimize", "lbfgs", "CG", "fmcga", "SciPy CG", "SciPy BFGS", "L-BFGS-B", "CG_DESCENT"]
S2MPJ = Path(importlib.util.find_spec("optiprofiler").origin).parent / "problem_libs/s2mpj/src"
sys.path += [str(S2MPJ), str(S2MPJ / "python_problems")]


def load(name):
    problem = getattr(importlib.import_module(name), name)()

    def fun(x):
        return float(np.asarray(problem.fx(np.reshape(x, (-1, 1)))).item())

    def jac(x):
        return np.ravel(problem.fgx(np.reshape(x, (-1, 1)))[1])

    return fun, jac, problem.x0.ravel()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="every method of minimize")
    parser.add_argument("--plot", metavar="FILE", help="draw the performance profile")
    arguments = parser.parse_args()
    solvers = list(dict.fromkeys(USUAL + available_methods() * arguments.all))
    results = race(load, PROBLEMS, solvers, **SETTINGS)
    print_results(results, PROBLEMS, ["SciPy CG", "L-BFGS-B", "CG_DESCENT"])
    if arguments.plot:
        draw_profiles(arguments.plot, {"CUTEst: calls": [(s, costs(results[s])) for s in USUAL]})


if __name__ == "__main__":
    main()
