"""Wall time to max|g| <= 1e-6 on the scalable problems, as a ratio to SciPy's CG."""

from race import MISLED, Outcome, misled  # isort: skip

import argparse
import math
import time

from solvers import GTOL, SOLVERS, Spent, mean_ratio, print_versions

from fmcga.problems import available_problems, get_problem
from fmcga.study._output import print_table

USUAL = ["SciPy CG", "minimize", "CG", "fmcga", "L-BFGS-B", "CG_DESCENT"]
MAXITER = 10_000


def timed(name, problem, limit):
    """Return the least time of up to five runs, or inf if unsolved, and the outcome."""

    def fun(x):
        if time.perf_counter() - started > limit:
            raise Spent
        return problem.fun(x)

    times = []
    while len(times) < 5 and sum(times) < 0.3:
        started = time.perf_counter()
        try:
            x, _, claimed = SOLVERS[name](fun, problem.jac, problem.x0, GTOL, MAXITER)
        except Spent:
            return math.inf, Outcome(0, 0, False, False, math.inf)
        times.append(time.perf_counter() - started)
    solved = abs(problem.jac(x)).max() <= GTOL
    return min(times) if solved else math.inf, Outcome(0, 0, solved, claimed, problem.fun(x))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=float, default=[1e4, 1e5, 1e6])
    parser.add_argument("--limit", type=float, default=15.0, help="seconds for one run")
    parser.add_argument("--solvers", nargs="+", default=USUAL, help="the first is the peer")
    arguments = parser.parse_args()
    print_versions()
    for n in map(int, arguments.sizes):
        print(f"{f'n = {n}, ms':20}" + "".join(f"{name:>12}" for name in arguments.solvers))
        rows = []
        for problem in (get_problem(name, n) for name in available_problems(scalable=True)):
            rows.append([timed(name, problem, arguments.limit) for name in arguments.solvers])
            print(
                f"{problem.name:20}" + "".join(f"{1e3 * t:12.1f}" for t, _ in rows[-1]), flush=True
            )
        columns = dict(zip(arguments.solvers, zip(*rows, strict=True), strict=True))
        times = {name: [t for t, _ in column] for name, column in columns.items()}
        higher = misled({name: [o for _, o in column] for name, column in columns.items()})
        table = [["", f"solved of {len(rows)}", "time", MISLED]]
        for name, row in times.items():
            ratio = mean_ratio(row, times[arguments.solvers[0]])
            table.append([name, sum(map(math.isfinite, row)), f"{ratio:.2f}", higher[name]])
        print_table(table)
        print()


if __name__ == "__main__":
    main()
