"""Our solvers and their peers in one form, and a meter that watches them from outside.

Import this before NumPy, so that the BLAS starts with one thread.
"""

import os

for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
    os.environ[variable] = "1"

import math  # noqa: E402
import platform  # noqa: E402
import time  # noqa: E402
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
    """Counts and times the calls of a function and its gradient."""

    def __init__(self, fun, jac, budget=math.inf):
        self.calls, self.seconds, self.budget = 0, 0.0, budget
        self.fun, self.jac = partial(self.call, fun), partial(self.call, jac)

    def call(self, function, x):
        if self.calls >= self.budget:
            raise Spent
        self.calls += 1
        started = time.perf_counter()
        answer = function(x)
        self.seconds += time.perf_counter() - started
        return answer


# Each solver is solve(fun, jac, x0, gtol, maxiter) -> (x, iterations, claimed success).


def ours(fun, jac, x0, gtol, maxiter, method=None, **options):
    options |= {"gtol": gtol, "maxiter": maxiter}
    result = fmcga.minimize(fun, x0, method=method, jac=jac, options=options)
    return result.x, result.nit, result.success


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
    "fmcg1": port,
    "SciPy CG": partial(scipys, method="CG"),
    "L-BFGS-B": partial(scipys, method="L-BFGS-B", ftol=0.0, maxfun=10**6),
    "CG_DESCENT, memory=0": partial(cg_descent, memory=0),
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
