"""NONDIA, from the 1984 report: Rosenbrock's valley with every variable tied to the first.

F = sum over i = 2..n of 100*(x_1 - x_i**2)**2 + (1 - x_2)**2

Run it as ``python nondia.py``, or as ``python nondia.py cdc170`` for the report's own digits.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from fmcga import fmcg1

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    gd[0] = (1.0 - x[1]) ** 2
    gd[1:] = x[0] - x[1:] ** 2  # GD(I) = X(1) - X(I)**2, for I = 2, N
    # F = (F + 100*GD(I)**2) + GD(1), so the two kinds of term take turns.
    terms = np.repeat(100.0 * gd[1:] ** 2, 2)
    terms[1::2] = gd[0]
    return float(np.cumsum(terms)[-1])  # cumsum adds first to last, as a DO loop does


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    g[0] = np.cumsum(200.0 * gd[1:])[-1]
    g[1:] = -400.0 * x[1:] * gd[1:]  # G(I) = -400*X(I)*GD(I)
    g[1] -= 2.0 * (n - 1) * (1.0 - x[1])


def main(arithmetic: str = "double") -> None:
    n, m = 10, 10
    x = np.ones(n)
    x[0] = -1.2
    eps, c1, iterm = 1.0e-4, 1.0e-3, 80
    lw = 200
    w = np.empty(lw)
    ich, ipr = 6, 2
    fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr, arithmetic=arithmetic)


if __name__ == "__main__":
    main(*sys.argv[1:2])
