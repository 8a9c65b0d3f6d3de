"""The default method gives the right outcome; every other is at least honest."""

import math

import fits
import hard
import numpy as np
import pytest
from hard import ZERO, C, Case, assert_honest, bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg
from support import solve, spy

from fmcga import available_methods, minimize
from fmcga.problems import available_problems, get_problem

BOWL = hard.SOLVABLE["plain"]
each_kind = pytest.mark.parametrize("method", ["bfgs", "lbfgs", "fmcga", "opcg1", "prp+", "conmin"])


def paired(case, method=None, **options):
    options["gtol"] = case.gtol
    return minimize(
        lambda x: (case.fun(x), case.jac(x)), case.x0, (), method, True, options=options
    )


each_form = pytest.mark.parametrize("run", [solve, paired])


@each_form
@pytest.mark.parametrize("name", hard.SOLVABLE)
@pytest.mark.parametrize("method", ["bfgs", "lbfgs"])
def test_solves(name, run, method):
    case = hard.SOLVABLE[name]
    result = run(case, method)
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


@pytest.mark.parametrize("factor", [1e-160, 1e-30, 1e20, 1e160])
@pytest.mark.parametrize("method", ["bfgs", "lbfgs"])
def test_scale_costs_nothing(factor, method):
    result = solve(hard.scaled(factor), method)
    assert result.success and result.nfev == pytest.approx(solve(BOWL, method).nfev, abs=2)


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


def walled(breaks):
    """A bowl whose minimum is at 1, and which raises from 1.01 on."""

    def fun(x):
        return breaks() if x[0] > 1.01 else math.hypot(0.01, x[0] - 1) + 50

    return Case(fun, lambda x: (x - 1) / np.hypot(0.01, x - 1), [-7.0], gtol=1e-4)


NUMERICAL = {
    "OverflowError": lambda: math.exp(1e3),
    "ZeroDivisionError": lambda: 1 / 0,
    "LinAlgError": lambda: np.linalg.cholesky(-np.eye(2)),
    "ValueError log": lambda: math.log(-3.5),
    "ValueError sqrt": lambda: math.sqrt(-3.5),
    "ValueError acos": lambda: math.acos(3.5),
    "ValueError NumPy": lambda: np.asarray_chkfinite([1.0, math.inf]),
    "ValueError SciPy": lambda: linalg.cho_factor([[math.nan]]),
    "complex": lambda: (-3.5) ** 1.5,
    "complex in math": lambda: math.exp((-3.5) ** 1.5),
}


@pytest.mark.parametrize("method", available_methods())
def test_a_numerical_error_shortens_the_step(method):
    for breaks in NUMERICAL.values():
        points, case = [], walled(breaks)
        result = solve(case._replace(fun=spy(case.fun, points)), method)
        assert result.success and max(points)[0] > 1.01


@each_kind
@pytest.mark.parametrize("name", NUMERICAL)
def test_a_numerical_error_that_bars_the_way_is_shown(method, name):
    def fun(x):
        return NUMERICAL[name]() if x[0] > 1.01 else 9 - x[0]

    result = solve(Case(fun, lambda x: [-1.0], [0.0]), method)
    assert not result.success and name.split()[0] in result.message and 1 < result.x[0] <= 1.01
    with pytest.raises((ArithmeticError, ValueError, TypeError)):
        solve(Case(fun, lambda x: [-1.0], [2.0]), method)


@each_form
def test_a_complex_gradient_shortens_the_step(run):
    case = Case(lambda x: (x[0] + 1) ** 2, lambda x: 2 * x + 2 + min(float(x[0]), 0) ** 0.5, [3.0])
    result = run(case)
    assert result.status == 3 and result.fun < 1.01


@each_kind
@pytest.mark.parametrize(
    "breaks",
    [lambda: int("a"), lambda: linalg.cho_factor([[1.0, 2.0]]), lambda: [][0], lambda: len(1)],
)
def test_any_other_error_propagates(method, breaks):
    with pytest.raises((ValueError, IndexError, TypeError)):
        solve(walled(breaks), method)


@each_kind
def test_a_masked_value_is_not_finite(method):
    assert solve(walled(lambda: np.ma.masked), method).x == pytest.approx(1, abs=1e-4)
    assert minimize(lambda x: np.ma.masked, ZERO, method=method).status == 3


@each_kind
def test_one_wrong_entry_of_the_gradient(method):
    def fun(x):
        return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum()

    jac = fits.fit(fun, ZERO, 0).jac
    starts = np.random.default_rng(0).uniform(-2, 2, (20, 3))
    statuses = [
        minimize(fun, x0, (), method, lambda x: jac(x) * [1, 1, -1]).status for x0 in starts
    ]
    assert statuses.count(7) >= 0.9 * np.count_nonzero(statuses) > 0


def test_a_right_gradient_is_not_blamed():
    assert all(
        solve(get_problem(name), gtol=0, maxiter=300).status != 7 for name in available_problems()
    )


@each_kind
def test_ctrl_c_leaves_the_best_point_on_the_exception(method):
    values = []

    def fun(x):
        if len(values) == 6:
            raise KeyboardInterrupt
        values.append(bowl(x))
        return values[-1]

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(BOWL._replace(fun=fun), method)
    result = caught.value.result
    assert not result.success and result.fun == bowl(result.x) == min(values) < values[0]


@each_kind
@pytest.mark.parametrize("given", [True, False])
def test_ctrl_c_carries_a_result_from_any_call_of_a_run_that_fails(method, given):
    def run(calls, last):
        def interrupted(function):
            def call(x):
                calls.append(x)
                if len(calls) == last:
                    raise KeyboardInterrupt
                return function(x)

            return call

        jac = interrupted(bowl_jac) if given else None
        solve(BOWL._replace(fun=interrupted(bowl), jac=jac), method, maxiter=2)

    run(every := [], math.inf)
    for last in range(max(2, len(every) - 20), len(every) + 1):
        with pytest.raises(KeyboardInterrupt) as caught:
            run([], last)
        result = caught.value.result
        assert result.status == 99 and result.fun == bowl(result.x) <= bowl(BOWL.x0)
