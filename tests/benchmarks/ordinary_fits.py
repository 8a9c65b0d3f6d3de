"""Right answers on 400 random fits and likelihoods in everyday units, with default tolerances."""

from race import MISLED, misled, race  # isort: skip

import sys
from pathlib import Path

import numpy as np
from solvers import mean_ratio

from fmcga.study._output import print_table

sys.path.append(str(Path(__file__).parent.parent))
import fits

SEEDS = range(1000, 1400)
USUAL = ["minimize", "lbfgs", "CG", "fmcga", "SciPy CG", "SciPy BFGS", "L-BFGS-B"]


def draw(seed):
    return fits.KINDS[seed % len(fits.KINDS)](np.random.default_rng(seed))


def load(seed):
    return draw(seed)[:3]


def main():
    results = race(load, SEEDS, USUAL, gtol=1e-5, maxiter=600)
    cases, calls, higher = list(map(draw, SEEDS)), {}, misled(results)
    for solver, outcomes in results.items():
        pairs = zip(cases, outcomes, strict=True)
        calls[solver] = [o.calls if fits.is_right(case, o.f) else np.inf for case, o in pairs]
    table = [["", f"right of {len(cases)}", MISLED, "/ SciPy BFGS"]]
    for solver, row in calls.items():
        ratio = mean_ratio(row, calls["SciPy BFGS"])
        table.append([solver, np.isfinite(row).sum(), higher[solver], f"{ratio:.2f}"])
    print_table(table)


if __name__ == "__main__":
    main()
