"""Peak memory in n-vectors, and how it and the time per iteration grow with n."""

from solvers import SOLVERS, print_versions  # isort: skip

import timeit
import tracemalloc

import numpy as np
from overhead import overhead

NAMES = "SciPy CG", "minimize", "fmcg1"
ITERATIONS = 30


def peak(name, n):
    """Everything allocated during the run, the callbacks' one temporary included.

    The variables are scaled so unlike that `minimize` also keeps its diagonal.
    """
    diagonal, x0 = np.geomspace(1.0, 1e6, n), np.ones(n)
    tracemalloc.start()
    SOLVERS[name](lambda x: x @ (diagonal * x) / 2, lambda x: diagonal * x, x0, 1e-6, ITERATIONS)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / (8 * n)


def one_pass(n):
    """Seconds for a += b: what the machine's caches alone do to growth."""
    a, b = np.ones(n), np.ones(n)
    return min(timeit.repeat(lambda: np.add(a, b, a), number=10, repeat=3)) / 10


def main():
    print_versions()
    sizes = 10**6, 2 * 10**6, 10**7
    print(f"{'':10}{'peak, in n-vectors':>30}{'ns per iteration and variable':>36}")
    print(f"{'n':10}" + "".join(f"{n:10.0e}" for n in sizes) + "".join(f"{n:12.0e}" for n in sizes))
    for name in NAMES:
        peaks = [peak(name, n) for n in sizes]
        times = [min(overhead(name, n, ITERATIONS) for _ in range(3)) / n for n in sizes]
        cells = [f"{p:10.1f}" for p in peaks] + [f"{1e9 * t:12.1f}" for t in times]
        print(f"{name:10}" + "".join(cells), flush=True)
    print(f"{'a += b':40}" + "".join(f"{1e9 * one_pass(n) / n:12.2f}" for n in sizes))


if __name__ == "__main__":
    main()
