"""BRENT, from the 1984 report: two nonlinear equations solved by least squares.

F = 16*u**2 + r**2, with u = x_1 + x_2, v = x_1 - x_2, c = (x_1 - 2)**2 + x_2**2
and r = v*c + 3*x_1 + 5*x_2

Run it as ``python brent.py``, or as ``python brent.py cdc170`` for the report's own digits.
"""

import sys

import numpy as np
from numpy.typing import NDArray

from fmcga import fmcg1

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    u = x[0] + x[1]
    v = x[0] - x[1]
    c = (x[0] - 2.0) ** 2 + x[1] ** 2
    r = v * c + 3.0 * x[0] + 5.0 * x[1]
    gd[:] = u, v, c, r
    return float(16.0 * u**2 + r**2)


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    u, v, c, r = gd
    g[0] = 32.0 * u + 2.0 * r * (3.0 + 2.0 * v * (x[0] - 2.0) + c)
    g[1] = 32.0 * u + 2.0 * r * (5.0 + 2.0 * v * x[1] - c)


def main(arithmetic: str = "double") -> None:
    for start in ((-2.0, -2.0), (2.0, 0.0)):
        n, m = 2, 4
        x = np.array(start)
        eps, c1, iterm = 1.0e-6, 1.0e-3, 30
        lw = 50
        w = np.empty(lw)
        ich, ipr = 6, 2
        fmcg1(funct, grad, n, m, x, eps, c1, iterm, w, lw, ich, ipr, arithmetic=arithmetic)


if __name__ == "__main__":
    main(*sys.argv[1:2])
