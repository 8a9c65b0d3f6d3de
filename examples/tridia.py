"""TRIDIA, from the 1984 report: a quadratic with a tridiagonal Hessian.

F = sum over i = 2..n of i*(2*x_i - x_(i-1))**2
"""

import numpy as np
from numpy.typing import NDArray

from fmcga import fmcg1

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    f = 0.0
    for i in range(2, n + 1):  # i counts as in Fortran, so X(I) is x[i - 1]
        gd[i - 2] = 2.0 * x[i - 1] - x[i - 2]
        f += i * gd[i - 2] ** 2
    return f


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    g[0] = 0.0
    for i in range(2, n + 1):
        g[i - 2] -= 2.0 * i * gd[i - 2]
        g[i - 1] = 4.0 * i * gd[i - 2]


def main() -> None:
    for n in (10, 20):
        m = n - 1
        x = np.ones(n)
        eps, c1, iterm = 1.0e-4, 1.0e-3, 45
        lw = 20 * n
        w = np.empty(lw)
        ich, ipr = 6, 2
        fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr)


if __name__ == "__main__":
    main()
