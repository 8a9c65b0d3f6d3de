"""A program that uses the package as the docs do. mypy must accept it, and it must run."""

import io
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fmcga import EARLY_BUILD, check_gradient, fmcg1, minimize, scipy_method
from fmcga.problems import Problem, get_problem
from fmcga.study import compare, listing, trace

Array = NDArray[np.float64]


def funct(n: int, m: int, x: Array, gd: Array) -> float:
    gd[0] = x[0] - 3.0
    return float(gd[0] ** 2)


def grad(n: int, m: int, x: Array, gd: Array, g: Array) -> None:
    g[0] = 2.0 * gd[0]


def fun(x: Array) -> float:
    return float(np.cosh(x).sum())


n, lw = np.int64(1), np.int64(20)
flag = fmcg1(funct, grad, n, n, [0.0], 1e-6, 1e-3, lw, np.empty(lw), lw, io.StringIO(), 2)
assert flag == 0 and flag.efe + flag.uncounted > flag.iterations
assert fmcg1(funct, grad, 1, 1, np.ones(1), 1e-6, 1e-3, 9, np.empty(20), 20, 6, 0).f < 1e-9
assert check_gradient(funct, grad, [0.3], m=n)

p = get_problem("wood", 4 * n)
assert p.fun(p.x0) > p.f_min + p.x0[0] and abs(p.jac(p.x_min)).max() == 0
assert check_gradient(p.fun, p.jac, p.x0 + 0.1)
assert minimize(p.fun, p.x0, jac=p.jac, tol=np.float32(1e-5)).x[0] > 0
assert scipy_method("hz")(fun, [1, 2]).success

mine = Problem("cosh", fun, np.sinh, x0=[1.0, -2.0])
with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "mine.py")
    file.write_text("x0 = [1.0]\nfun = lambda x: x @ x\n")
    assert listing(file, ipr=0) == listing("tridia", 2 * n, iterm=lw, build=EARLY_BUILD) == 0
    assert trace(file).success and trace("wood", "hz", 4 * n).success
    rows = compare(
        ["hz", ("fmcga", {"c1": 0.3})], [mine, file, "wood"], 4 * n, csv=file.parent / "a"
    )
    assert rows[0]["outcome"] == compare("hz", file)[0]["outcome"] == "solved"
