"""The default finds the right answer to ordinary fits, whatever their units and origin."""

import math

import fits
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quadratic

from fmcga import minimize
from fmcga.methods.directions.curvature import Start, newton_length, variable_scales
from fmcga.problems import get_problem


@pytest.mark.parametrize("kind", fits.KINDS)
@pytest.mark.parametrize("exact", [True, False])
def test_ordinary_fits(kind, exact):
    for seed in range(3 if kind is fits.spectrum else 12):
        case = kind(np.random.default_rng(seed))
        assert fits.is_right(case, minimize(case.fun, case.x0, jac=exact and case.jac).fun), seed


LINES, DAYS = np.linspace(646, 666, 41), np.array([1, 2, 3, 5, 7, 10])


@pytest.mark.parametrize(
    ("model", "truth", "x0"),
    [
        (lambda a, b, c: a * np.exp(-(((LINES - b) / c) ** 2) / 2), (1, 656.3, 1), (1, 658.3, 1)),
        (lambda a, b: a * (1 - np.exp(-b * DAYS)), (200, 0.5), (150, 0.3)),
    ],
)
@pytest.mark.parametrize("method", [None, "lbfgs", "CG"])
def test_a_peak_and_a_growth_curve(model, truth, x0, method):
    case = fits.squares(model, truth, x0)
    for jac in case.jac, None:
        assert_allclose(minimize(case.fun, x0, (), method, jac).x, truth, rtol=1e-5)


def test_a_likelihood_that_raises_outside_its_domain():
    result = minimize(
        lambda x: math.log(x[1]) + ((x[0] - 170) ** 2 + 64) / (2 * x[1] ** 2), [170, 10]
    )
    assert result.success
    assert_allclose(result.x, [170, 8], atol=1e-3)


def test_a_gaussian_process():
    t = np.linspace(0, 10, 30)
    y, squares = np.sin(t) + 0.03 * np.sin(37 * t * t), (t - t[:, None]) ** 2

    def fun(x):
        a, b, c = np.exp(x)
        root = np.linalg.cholesky(a * np.exp(-squares / (2 * b * b)) + c * np.eye(30))
        return (np.linalg.solve(root, y) ** 2).sum() / 2 + np.log(root.diagonal()).sum()

    assert minimize(fun, np.zeros(3)).fun == pytest.approx(-67.82213, abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_units_and_origin_cost_little(seed):
    p, rng = get_problem("p4"), np.random.default_rng(seed)
    units = 10.0 ** rng.uniform(-3, 3, 4)
    z0 = rng.choice([0, 1e-9, 1, 1e3], 4) / units
    result = minimize(
        lambda z: p.fun(p.x0 + units * (z - z0)),
        z0,
        jac=lambda z: units * p.jac(p.x0 + units * (z - z0)),
        tol=1e-8,
    )
    assert result.fun < 1e-9 and result.nit < 100


def test_scales_of_a_quadratic():
    fun, jac, a, _, x0 = quadratic(0, n=4)
    start = Start(x0, fun(x0), jac(x0), fun, jac)
    g, root = start.g, np.sqrt(a.diagonal())
    assert newton_length(start) == pytest.approx(np.linalg.norm(g) ** 3 / (g @ a @ g))
    assert_allclose(variable_scales(start, a), np.linalg.norm(g / root) / root)


def test_a_variable_on_the_rim_of_a_plateau_is_held_back():
    def fun(x):
        return x[0] ** 2 + math.exp(min(-x[1], 700))

    x, hessian = np.array([5.0, 20.0]), np.diag([2, math.exp(-20)])
    start = Start(x, fun(x), np.array([10, -math.exp(-20)]), fun, None)
    assert_allclose(variable_scales(start, hessian), [5, 20])  # the Hessian alone gives 155,000


def test_scales_follow_the_coupling_where_the_diagonal_is_nearly_empty():
    hessian = np.array([[1e-12, 1, 0], [1, 1, 0], [0, 0, 1]])
    start = Start(np.zeros(3), 0.0, np.ones(3), lambda x: x.sum() + x @ hessian @ x / 2, None)
    scales = variable_scales(start, hessian)
    peaks = (hessian * np.outer(scales, scales)).max(axis=1)
    assert_allclose(peaks, peaks[2], rtol=0.01)  # the diagonal alone would give 1e6, 1e6 and 1


def test_a_start_at_an_inflection_point_finds_the_nearest_minimum():
    assert minimize(lambda x: np.sin(x[0]), [0.0], jac=np.cos).x == pytest.approx(
        -np.pi / 2, abs=1e-4
    )
