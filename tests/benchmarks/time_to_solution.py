"""Wall time to max|g| <= 1e-6 on the scalable problems, as a ratio to SciPy's CG."""

from solvers import GTOL, SOLVERS, mean_ratio, print_versions  # isort: skip

import math
import sys
import time

from fmcga.problems import available_problems, get_problem

NAMES = "SciPy CG", "minimize", "L-BFGS-B", "CG_DESCENT, memory=0", "CG_DESCENT"
MAXITER = 10_000


def seconds(name, problem):
    """The least time of up to five runs, or inf if the problem is not solved."""
    times = []
    while len(times) < 5 and sum(times) < 0.5:
        started = time.perf_counter()
        x, _, _ = SOLVERS[name](problem.fun, problem.jac, problem.x0, GTOL, MAXITER)
        times.append(time.perf_counter() - started)
    return min(times) if abs(problem.jac(x)).max() <= GTOL else math.inf


def main():
    print_versions()
    for n in [int(float(text)) for text in sys.argv[1:]] or (10**4, 10**5):
        print(f"{f'n = {n}, ms':20}" + "".join(f"{name:>22}" for name in NAMES))
        rows = []
        for problem in (get_problem(name, n) for name in available_problems(scalable=True)):
            rows.append([seconds(name, problem) for name in NAMES])
            print(f"{problem.name:20}" + "".join(f"{1e3 * t:22.1f}" for t in rows[-1]), flush=True)
        columns = list(zip(*rows, strict=True))
        print(f"{'solved':20}" + "".join(f"{sum(map(math.isfinite, c)):22}" for c in columns))
        print(
            f"{'ratio':20}" + "".join(f"{mean_ratio(c, columns[0]):22.2f}" for c in columns), "\n"
        )


if __name__ == "__main__":
    main()
