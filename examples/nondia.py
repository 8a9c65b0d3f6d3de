"""NONDIA, from the 1984 report: Rosenbrock's valley with every variable tied to the first.

F = sum over i = 2..n of 100*(x_1 - x_i**2)**2 + (1 - x_2)**2
"""

import numpy as np
from numpy.typing import NDArray

from fmcga import fmcg1

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    gd[0] = (1.0 - x[1]) ** 2
    f = 0.0
    for i in range(1, n):
        gd[i] = x[0] - x[i] ** 2
        f += 100.0 * gd[i] ** 2 + gd[0]
    return f


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    g[0] = 0.0
    for i in range(1, n):
        g[0] += 200.0 * gd[i]
        g[i] = -400.0 * x[i] * gd[i]
    g[1] -= 2.0 * (n - 1) * (1.0 - x[1])


def main() -> None:
    n, m = 10, 10
    x = np.ones(n)
    x[0] = -1.2
    eps, c1, iterm = 1.0e-4, 1.0e-3, 80
    lw = 200
    w = np.empty(lw)
    ich, ipr = 6, 2
    fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr)


if __name__ == "__main__":
    main()
