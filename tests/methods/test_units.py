"""Easy problems are solved whatever their units, and also when they are only nearly smooth."""

import numpy as np
import pytest
from hard import quiet
from scipy.optimize import rosen

from fmcga import minimize

# Losses r -> (value, slope) that are least at r = 0 with the value 0.
LOSSES = {
    "a wall on one side": lambda r: (np.expm1(r) - r, np.expm1(r)),
    "walls on both": lambda r: (np.cosh(r) - 1, np.sinh(r)),
    "straight far out": lambda r: (np.hypot(1, r) - 1, r / np.hypot(1, r)),
    "an edge": lambda r: (r / 4 - np.log1p(r / 4), r / (16 + 4 * r)),
    "a plateau": lambda r: (-np.expm1(-r * r / 8), r / 4 * np.exp(-r * r / 8)),
}


def regression(loss, rng, n, units):
    """A fit to exact data, from zero, with the coefficients in these units. Its minimum is 0."""
    table = rng.uniform(-1, 1, (5 * n, n)) / np.sqrt(n)
    data, table = table @ rng.uniform(-1, 1, n), table / units
    return (
        quiet(lambda x: loss(table @ x - data)[0].sum()),
        quiet(lambda x: loss(table @ x - data)[1] @ table),
    )


@pytest.mark.parametrize("method", [None, "lbfgs", "CG"])
@pytest.mark.parametrize("name", LOSSES)
def test_units_do_not_matter(name, method):
    rng = np.random.default_rng(0)
    for n, exact in (3, True), (3, False), (35, True):
        for power in -7, -6, -5, -2, 3, 7:
            units = np.ones(n)
            units[: rng.choice([1, n // 2, n])] = 10.0**power
            fun, jac = regression(LOSSES[name], rng, n, units)
            options = {"gtol": 1e-6 / units.max(), "maxiter": 1000}
            result = minimize(fun, np.zeros(n), (), method, exact and jac, options=options)
            assert result.fun < 1e-7, (n, exact, power, result.message)


def shrinkage(rng, n):
    """A lasso from its kink at zero. Its columns are orthogonal, so soft thresholds solve it."""
    basis = np.linalg.qr(rng.normal(size=(n, n)))[0]
    c = rng.choice([-1, 1], n) * np.where(np.arange(n) % 2, 0.1, rng.uniform(1, 2, n))

    def fun(x):
        return ((basis @ (x - c)) ** 2).sum() / 2 + 0.3 * abs(x).sum()

    return fun, lambda x: x - c + 0.3 * np.sign(x), np.zeros(n), c - np.clip(c, -0.3, 0.3)


def misfit(rng, n):
    """Narrow wells far from 0. Each entry of the gradient leaks a few per cent into the others."""
    best, leak = rng.uniform(200, 500, n), np.eye(n) + 0.05 * rng.normal(size=(n, n)) / np.sqrt(n)

    def jac(x):
        return leak @ (2 * (x - best) * np.exp(-((x - best) ** 2)))

    x0 = best + np.where(np.arange(n) % 2, 1e-3, 0.5)
    return lambda x: -np.expm1(-((x - best) ** 2)).sum(), jac, x0, best


def entropy(rng, n):
    """Each entry of the answer lies between 6e-6 and 1e-3 from the edge of the domain."""
    c, x0 = rng.uniform(6, 11, n), rng.uniform(0.2, 2, n)
    return lambda x: x @ (np.log(x) + c), lambda x: np.log(x) + c + 1, x0, np.exp(-1 - c)


@pytest.mark.parametrize("method", [None, "lbfgs"])
@pytest.mark.parametrize("n", [2, 6, 40])
@pytest.mark.parametrize(("kind", "share"), [(shrinkage, 1e-2), (misfit, 1e-6), (entropy, 1e-12)])
def test_nearly_smooth_problems(kind, share, n, method):
    for seed in range(3):
        fun, jac, x0, best = kind(np.random.default_rng(seed), n)
        result = minimize(quiet(fun), x0, (), method, quiet(jac), options={"maxfev": 1500})
        assert result.fun - fun(best) < share * (fun(x0) - fun(best)), seed


@pytest.mark.parametrize("method", [None, "lbfgs", "CG"])
@pytest.mark.parametrize("n", [1, 5])
def test_a_minimum_on_the_edge_is_still_named(n, method):
    def fun(x):
        return x @ x if (x >= 1).all() else np.inf

    result = minimize(fun, np.linspace(2, 4, n), (), method, lambda x: 2 * x)
    assert result.status == 3 and result.x.min() == pytest.approx(1)


def test_the_rounding_of_a_polynomial_far_away_is_not_taken_for_noise():
    assert minimize(lambda x: rosen(x / 1e-6), np.zeros(3), tol=1.0).fun < 1e-7
