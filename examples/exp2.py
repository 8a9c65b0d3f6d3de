"""EXP2, from the 1984 report: fit two exponentials to ten points.

F = sum over z = 0.1, 0.2 .. 1 of (exp(-x_1 z) - 5 exp(-x_2 z) - exp(-z) + 5 exp(-10 z))**2

Run it as ``python exp2.py``, or as ``python exp2.py cdc170`` for the report's own digits.
"""

import sys

import numpy as np
from numpy import exp  # math.exp would turn the CDC's numbers into doubles
from numpy.typing import NDArray

from fmcga import EARLY_BUILD, fmcg1

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    f = 0.0
    for i in range(m):
        z = (i + 1) / 10.0
        gd[i] = exp(-x[0] * z) - 5.0 * exp(-x[1] * z) - exp(-z) + 5.0 * exp(-10.0 * z)
        f += gd[i] ** 2
    return f


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    g[0] = g[1] = 0.0
    for i in range(m):
        z = (i + 1) / 10.0
        h = 2.0 * z * gd[i]
        g[0] -= exp(-x[0] * z) * h
        g[1] += 5.0 * exp(-x[1] * z) * h


def main(arithmetic: str = "double") -> None:
    n, m = 2, 10
    x = np.array([1.0, 2.0])
    eps, c1, iterm = 1.0e-4, 1.0e-3, 60
    lw = 50
    w = np.empty(lw)
    ich, ipr = 6, 2
    # The report's EXP2 listing comes out only with other line search constants than the
    # other five; it seems to have been printed by an earlier build. See docs/fidelity.md.
    build = EARLY_BUILD
    fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr, build=build, arithmetic=arithmetic)


if __name__ == "__main__":
    main(*sys.argv[1:2])
