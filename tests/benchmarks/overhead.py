"""Wall time per iteration outside the callbacks, as a ratio to SciPy's CG."""

from solvers import SOLVERS, print_versions  # isort: skip

import time

import numpy as np

NAMES = "SciPy CG", "minimize", "CG", "fmcg1", "L-BFGS-B", "CG_DESCENT"


def overhead(name, n, iterations):
    """Seconds per iteration on a diagonal quadratic of condition 1000."""
    diagonal = np.linspace(1.0, 1000.0, n)
    inside = []

    def timed(function):
        def call(x):
            started = time.perf_counter()
            answer = function(x)
            inside.append(time.perf_counter() - started)
            return answer

        return call

    fun, jac, x0 = timed(lambda x: x @ (diagonal * x) / 2), timed(diagonal.__mul__), np.ones(n)
    started = time.perf_counter()
    _, done, _ = SOLVERS[name](fun, jac, x0, 1e-6, iterations)
    return (time.perf_counter() - started - sum(inside)) / done


def main():
    print_versions()
    print(f"{'n':>9}" + "".join(f"{name:>12}" for name in NAMES))
    for n, iterations, rounds in (10, 200, 300), (10**4, 200, 15), (10**6, 40, 5):
        # The solvers take turns, so that a slow spell of the machine falls on all of them.
        times = [[overhead(name, n, iterations) for name in NAMES] for _ in range(rounds)]
        peer, *others = np.median(times, axis=0)
        print(f"{n:9}{peer * 1e6:9.0f} us" + "".join(f"{t / peer:12.2f}" for t in others))


if __name__ == "__main__":
    main()
