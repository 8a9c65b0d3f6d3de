"""Wall time per iteration outside the callbacks, as a ratio to SciPy's CG."""

from solvers import SOLVERS, Meter, print_versions  # isort: skip

import time

import numpy as np

NAMES = "SciPy CG", "minimize", "fmcg1", "CG_DESCENT, memory=0", "CG_DESCENT"


def overhead(name, n, iterations):
    """Seconds per iteration on a diagonal quadratic of condition 1000."""
    diagonal = np.linspace(1.0, 1000.0, n)
    meter = Meter(lambda x: x @ (diagonal * x) / 2, lambda x: diagonal * x)
    x0 = np.ones(n)
    started = time.perf_counter()
    _, done, _ = SOLVERS[name](meter.fun, meter.jac, x0, 1e-6, iterations)
    return (time.perf_counter() - started - meter.seconds) / done


def main():
    print_versions()
    print(f"{'n':>9}" + "".join(f"{name:>22}" for name in NAMES))
    for n, iterations, rounds in (10, 200, 300), (10**4, 200, 15), (10**6, 40, 5):
        # The solvers take turns, so that a slow spell of the machine falls on all of them.
        times = [[overhead(name, n, iterations) for name in NAMES] for _ in range(rounds)]
        peer, *others = np.median(times, axis=0)
        print(f"{n:9}{peer * 1e6:19.0f} us" + "".join(f"{t / peer:22.2f}" for t in others))


if __name__ == "__main__":
    main()
