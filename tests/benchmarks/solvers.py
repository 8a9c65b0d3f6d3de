"""Our solvers and their peers in one form, and a meter that watches them from outside.

Import this before NumPy, so that the BLAS starts with one thread.
"""

import os

for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
    os.environ[variable] = "1"

import math  # noqa: E402
import platform  # noqa: E402
import warnings  # noqa: E402
from functools import partial  # noqa: E402
from importlib.metadata import version  # noqa: E402

import numpy as np  # noqa: E402
import pycgdescent  # noqa: E402
import scipy.optimize  # noqa: E402

import fmcga  # noqa: E402

GTOL = 1e-6
warnings.simplefilter("ignore")  # the peers warn on problems that they fail


class Spent(Exception):
    """The budget of calls is used up."""


class Meter:
    """Counts the calls of a function and its gradient, and the points at which they are made."""

    def __init__(self, fun, jac, max_calls=math.inf, max_points=math.inf):
        self.function, self.gradient = fun, jac
        self.max_calls, self.max_points = max_calls, max_points
        self.calls = self.points = 0
        self.latest, self.lowest = None, math.inf

    def fun(self, x):
        self.count(x)
        f = self.function(x)
        self.lowest = min(self.lowest, f)
        return f

    def jac(self, x):
        self.count(x)
        return self.gradient(x)

    def count(self, x):
        self.calls += 1
        self.points += not np.array_equal(x, self.latest)
        self.latest = x.copy()
        if self.calls > self.max_calls or self.points > self.max_points:
            raise Spent


# Each solver is solve(fun, jac, x0, gtol, maxiter) -> (x, iterations, claimed success).


def ours(fun, jac, x0, gtol, maxiter, method=None, **options):
    options |= {"gtol": gtol, "maxiter": maxiter}
    result = fmcga.minimize(fun, x0, method=method, jac=jac, options=options)
    return result.x, result.nit, result.success


def paired(fun, jac, x0, gtol, maxiter):
    return ours(lambda x: (fun(x), jac(x)), True, x0, gtol, maxiter)


def port(fun, jac, x0, gtol, maxiter):
    x, n = x0.copy(), len(x0)
    funct, grad = (lambda n, m, x, gd: fun(x)), (lambda n, m, x, gd, g: jac(x))
    flag = fmcga.fmcg1(funct, grad, n, 0, x, gtol, 1e-3, maxiter, np.empty(19 * n), 19 * n, 6, 0)
    return x, flag.iterations, flag == 0


def scipys(fun, jac, x0, gtol, maxiter, method, **options):
    options |= {"gtol": gtol, "maxiter": maxiter}
    result = scipy.optimize.minimize(fun, x0, method=method, jac=jac, options=options)
    return result.x, result.nit, result.success


def cg_descent(fun, jac, x0, gtol, maxiter, **options):
    def fill(g, x):
        g[:] = jac(x)

    options = pycgdescent.OptimizeOptions(maxit=maxiter, **options)
    result = pycgdescent.minimize(fun, x0.copy(), jac=fill, tol=gtol, options=options)
    return result.x, result.nit, result.success


SOLVERS = {
    "minimize": ours,
    "minimize, jac=True": paired,
    **{key: partial(ours, method=key) for key in ("CG", *fmcga.available_methods())},
    "fmcg1": port,
    "SciPy CG": partial(scipys, method="CG"),
    "SciPy BFGS": partial(scipys, method="BFGS"),
    "L-BFGS-B": partial(scipys, method="L-BFGS-B", ftol=0.0, maxfun=10**6),
    "CG_DESCENT": cg_descent,
}


def mean_ratio(costs, peers):
    """The geometric mean of costs/peers, over the problems that both solved."""
    costs, peers = np.array(costs), np.array(peers)
    both = np.isfinite(costs + peers)
    return math.exp(np.log(costs[both] / peers[both]).mean())


def print_versions():
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pycgdescent"))
    print(f"Python {platform.python_version()}, {packages}\n")
