"""Easy problems are solved whatever the units of their variables."""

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


def test_the_rounding_of_a_polynomial_far_away_is_not_taken_for_noise():
    assert minimize(lambda x: rosen(x / 1e-6), np.zeros(3), tol=1.0).fun < 1e-7
