"""Peak memory in n-vectors."""

from solvers import SOLVERS, print_versions  # isort: skip

import tracemalloc

import numpy as np

NAMES = "SciPy CG", "minimize", "fmcg1"
ITERATIONS = 30


def peak(name, n):
    """Everything allocated during the run, the callbacks' one temporary included.

    The variables are scaled so unlike that `minimize` also keeps its diagonal.
    """
    diagonal, x0 = np.geomspace(1.0, 1e6, n), np.geomspace(1.0, 1e-6, n)
    tracemalloc.start()
    SOLVERS[name](lambda x: x @ (diagonal * x) / 2, lambda x: diagonal * x, x0, 1e-6, ITERATIONS)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / (8 * n)


def main():
    print_versions()
    sizes = 10**6, 2 * 10**6, 10**7
    print(f"{'n':10}" + "".join(f"{n:10.0e}" for n in sizes))
    for name in NAMES:
        print(f"{name:10}" + "".join(f"{peak(name, n):10.1f}" for n in sizes), flush=True)


if __name__ == "__main__":
    main()
