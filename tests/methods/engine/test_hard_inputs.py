"""The default method gives the right outcome; every other is at least honest."""

import hard
import numpy as np
import pytest
from hard import ZERO, C, Case, assert_honest, bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal
from support import solve, spy

from fmcga import available_methods, minimize

BOWL = hard.SOLVABLE["plain"]
each_kind = pytest.mark.parametrize("method", ["lbfgs", "fmcga", "opcg1", "prp+", "conmin"])


def paired(case, **options):
    options["gtol"] = case.gtol
    return minimize(lambda x: (case.fun(x), case.jac(x)), case.x0, jac=True, options=options)


each_form = pytest.mark.parametrize("run", [solve, paired])


@each_form
@pytest.mark.parametrize("name", hard.SOLVABLE)
def test_solves(name, run):
    case = hard.SOLVABLE[name]
    result = run(case)
    assert result.success
    assert_honest(case, result.x, result.fun, True)
    assert_allclose(result.x, case.minimizer, atol=1e-6)


@pytest.mark.parametrize("method", available_methods())
def test_every_method_is_honest(method):
    for case in hard.EVERY.values():
        result = solve(case, method, maxiter=100)
        assert_honest(case, result.x, result.fun, result.success)
    for case in hard.NON_FINITE_START.values():
        result = solve(case, method)
        assert (result.status, result.nit, result.nfev) == (3, 0, 1) and "x0" in result.message


@each_kind
def test_failure_returns_the_lowest_point_seen(method):
    points = []
    result = solve(hard.KINK._replace(fun=spy(hard.KINK.fun, points)), method)
    assert not result.success and result.fun == min(map(hard.KINK.fun, points))
    assert result.x == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("factor", [1e-100, 1e-30, 1e20, 1e100])
def test_scale_costs_nothing(factor):
    assert solve(hard.scaled(factor)).nfev == pytest.approx(solve(BOWL).nfev, abs=2)


@each_form
@pytest.mark.parametrize("name", hard.UNBOUNDED)
def test_unbounded(name, run):
    result = run(hard.UNBOUNDED[name])
    assert result.status == 6 and "unbounded" in result.message
    assert result.nfev + result.njev < 1000 and np.isfinite(result.x).all()


@each_kind
def test_wrong_gradient(method):
    result = solve(hard.WRONG_GRADIENT, method)
    assert result.status == 7 and "check_gradient" in result.message


@each_form
def test_steep_wall(run):
    assert all(run(hard.wall(start)).success for start in np.linspace(-3, 6, 200))


@each_kind
@pytest.mark.parametrize("constant", [0, 1e4, 1e9])
def test_single_precision_without_a_gradient(method, constant):
    result = minimize(lambda x: np.float32(min(bowl(x), 1e38) + constant), ZERO, method=method)
    assert not result.success or np.abs(bowl_jac(result.x)).max() < 1e-4
    assert constant or result.fun < 1e-3


@each_kind
def test_start_at_the_minimum(method):
    result = solve(BOWL._replace(x0=C), method)
    assert (result.success, result.nit, result.nfev) == (True, 0, 1)


@pytest.mark.parametrize("x0", [[3, 0, -2, 1], np.array([3, 0, 2, 1], np.uint8), np.ones(4, "f4")])
def test_the_start_is_converted_and_left_alone(x0):
    before = np.array(x0)
    assert_allclose(solve(BOWL._replace(x0=x0)).x, C, atol=1e-6)
    assert_array_equal(x0, before)


@each_kind
def test_careless_callbacks_give_the_same_run(method):
    buffer = np.empty((4, 1))

    def fun(x):
        f, x[:] = bowl(x), np.nan
        return np.array([f])

    def jac(x):
        buffer[:, 0], x[:] = bowl_jac(x), np.nan
        return buffer

    plain = minimize(bowl, ZERO, method=method, jac=lambda x: list(bowl_jac(x)))
    careless = minimize(fun, ZERO, method=method, jac=jac, callback=lambda x: x.fill(np.nan))
    assert (careless.nfev, careless.x.tolist()) == (plain.nfev, plain.x.tolist())


@each_kind
def test_gradient_of_the_wrong_length(method):
    with pytest.raises(ValueError, match="3 components, but x has 4"):
        solve(BOWL._replace(jac=lambda x: x[:3]), method)


@each_kind
def test_no_tolerance_still_ends(method):
    result = solve(hard.SOLVABLE["nan outside"], method, gtol=0, maxiter=10**9)
    assert result.status in (0, 2) and result.nfev < 5000


def test_noise_larger_than_rounding():
    rng = np.random.default_rng(0)
    assert solve(BOWL._replace(fun=lambda x: 5 + bowl(x) + 1e-9 * rng.normal())).success


def test_the_first_step_does_not_land_on_a_maximum_at_the_origin():
    well = Case(lambda x: x[0] ** 4 - x[0] ** 2, lambda x: 4 * x**3 - 2 * x, [2.0])
    assert solve(well).fun == pytest.approx(-0.25)


def test_the_callers_warnings_are_its_own():
    with pytest.warns(RuntimeWarning, match="log"):
        minimize(lambda x: np.log(x).sum(), [-1.0])
    with np.errstate(all="raise"), pytest.raises(FloatingPointError):
        minimize(lambda x: np.log(x).sum(), [-1.0])
