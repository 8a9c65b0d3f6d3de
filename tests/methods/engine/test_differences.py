"""Minimizing without a gradient."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fmcga import minimize
from fmcga._common.derivative import differentiate
from fmcga.problems import get_problem

each_form = pytest.mark.parametrize("jac", [None, "3-point"])
each_kind = pytest.mark.parametrize("method", [None, "CG"])


@pytest.mark.parametrize("seed", range(5))
def test_the_error_of_an_estimate_is_known(seed):
    rng = np.random.default_rng(seed)
    for _ in range(200):
        width = 10.0 ** rng.uniform(-8, 6)
        centre, offset = width * 10.0 ** rng.uniform(-3, 7), rng.choice([0, 1, 1e3, 1e6])
        x = centre + width * rng.uniform(-1.5, 1.5)

        def beside(h, x=x, centre=centre, width=width, offset=offset):
            return offset - math.exp(-((((x + h) - centre) / width) ** 2))

        u = (x - centre) / width
        found = differentiate(beside, beside(0.0), x, 1e-7 / width, 0.0)
        assert abs(found.slope - 2 * u * math.exp(-u * u) / width) <= 3 * found.error < 1e-4 / width


def test_the_stencil_is_exact_for_a_sextic():
    found = differentiate(
        lambda h: 3 * h + 5 * h**2 + 7 * h**3 + h**5 + h**6, 0.0, 0.0, 9.0, 0.0, 0.5
    )
    assert (found.step, found.slope) == (0.5, 3)


@each_form
@each_kind
@pytest.mark.parametrize("v", [2.5e-5, 3e-3, 4e4])
def test_a_variable_of_any_size(v, jac, method):
    result = minimize(lambda x: math.log(x[0]) + v / x[0], [2 * v], (), method, jac, tol=1e-9 / v)
    assert result.success and result.x[0] == pytest.approx(v, rel=1e-8)


@each_form
@each_kind
@pytest.mark.parametrize("centre", [1e3, 1e6, -1e9])
def test_a_narrow_feature_far_from_the_origin(centre, jac, method):
    result = minimize(lambda x: -math.exp(-((x[0] - centre) ** 2)), [centre + 0.5], (), method, jac)
    assert result.success and result.fun == pytest.approx(-1)


@pytest.mark.parametrize("constant", [0, 5.0, 1e6 + 0.1])
def test_a_constant_function(constant):
    result = minimize(lambda x: constant, [0.0, 1e6])
    assert (result.success, result.nit) == (True, 0)


def test_a_staircase_is_not_taken_for_flat():
    assert minimize(lambda x: 1.1 + round(x[0], 3) ** 2, [2.0]).fun < 1.1001


@pytest.mark.parametrize("name", ["p12", "wood", "p4", "penalty1"])
@pytest.mark.parametrize("offset", [0, 1e3, 1e6])
@pytest.mark.parametrize("options", [{}, {"eps": 1e-2}])
def test_success_means_that_the_true_gradient_is_small(name, offset, options):
    p = get_problem(name)
    result = minimize(lambda x: p.fun(x) + offset, p.x0, tol=1e-6, options=options)
    assert np.abs(p.jac(result.x)).max() <= (1e-6 if result.success else 1e-3)
    assert result.success or offset == 1e6


def test_a_start_on_the_edge_of_the_domain():
    result = minimize(lambda x: x[0] * math.sqrt(x[0]) - 3 * x[0], [0.0])
    assert result.success
    assert_allclose(result.x, 4, atol=1e-3)


def test_complex_steps_need_a_complex_function():
    with pytest.raises(TypeError, match="jac='cs'"):
        minimize(lambda x: abs(x[0]), [1.0], jac="cs")
