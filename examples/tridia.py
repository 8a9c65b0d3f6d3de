"""TRIDIA, from the 1984 report: a quadratic with a tridiagonal Hessian.

F = sum over i = 2..n of i*e_i**2, with e_i = 2*x_i - x_(i-1)

Run it as ``python tridia.py``, or as ``python tridia.py cdc170`` for the report's own digits.
The loops over i are written as array sections, so that it also serves for a million variables.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from fmcga import fmcg1

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    i = np.arange(2.0, n + 1)  # DO I = 2, N
    gd[:] = 2.0 * x[1:] - x[:-1]  # GD(I-1) = 2*X(I) - X(I-1)
    return float(np.cumsum(i * gd**2)[-1])  # cumsum adds first to last, as a DO loop does


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    i = np.arange(2.0, n)  # DO I = 2, N-1
    g[0] = -4.0 * gd[0]
    g[1:-1] = 4.0 * i * gd[:-1] - 2.0 * (i + 1) * gd[1:]  # G(I) = 4*I*GD(I-1) - 2*(I+1)*GD(I)
    g[-1] = 4.0 * n * gd[-1]


def main(arithmetic: str = "double") -> None:
    for n in (10, 20):
        m = n - 1
        x = np.ones(n)
        eps, c1, iterm = 1.0e-4, 1.0e-3, 45
        lw = 20 * n
        w = np.empty(lw)
        ich, ipr = 6, 2
        fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr, arithmetic=arithmetic)


if __name__ == "__main__":
    main(*sys.argv[1:2])
