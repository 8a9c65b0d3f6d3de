"""Minimizing without a gradient."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import spy

from fmcga import minimize
from fmcga._common.derivative import Estimate
from fmcga.methods.engine.differences import Differences, Formula, partials
from fmcga.methods.options import Options
from fmcga.problems import get_problem

each_form = pytest.mark.parametrize("jac", [None, "3-point"])
each_kind = pytest.mark.parametrize("method", [None, "CG"])


X = np.array([0.5, -3.0])
as_in_a_run = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # which silences NumPy


def cubic(x):
    return 100 + x[0] ** 3 + 8 * x[0] - 2 * x[1] ** 3


def differences(fun=cubic, central=False, **options):
    calls = []
    return Differences(spy(fun, calls), central, Options(**options)), calls


@pytest.mark.parametrize(
    ("central", "expected"),
    [(False, [8 + (1 - 0.125) / 0.5, -2 * (27 - 2.5**3) / 0.5]), (True, [9, -54.5])],
)
def test_the_cheap_formulas_with_the_callers_step(central, expected):
    d, calls = differences(central=central, eps=0.5)
    assert_allclose(d.gradient(X, cubic(X)), expected)
    assert len(calls) == 2 + 2 * central and d.error is None


@as_in_a_run
def test_a_careful_gradient_keeps_the_callers_step_too():
    d, calls = differences(lambda x: -cubic(x), finite_diff_rel_step=0.25)
    assert_allclose(d.careful(X, -cubic(X)), [-8.75, 54])
    moves = abs(np.array(calls) - X)
    assert list(np.where(moves, moves, 9).min(0)) == [0.25, 0.75] == list(moves.max(0) / 3)
    assert all(list(formula.steps) == [0.25, 0.75] for formula in d.formulas)
    assert (d.error >= 3 * 2.0**-52 * cubic(X) / np.array([0.25, 0.75])).all()


def test_a_step_is_the_one_that_x_really_takes():
    x = np.array([-(2.0**60), 1.0])
    d, _ = differences(lambda x: (x[0] + 2.0**60) + 1e16 * (x[1] - 1), eps=3e-16)
    assert list(d.gradient(x, 0.0)) == [1, 1e16]


@pytest.mark.parametrize("sign", [1, -1])
@as_in_a_run
def test_each_cheap_step_minimizes_the_error_of_its_formula(sign, monkeypatch):
    # The errors are |f2| h/2 + 2 noise/h forward, and |f3| h^2/6 + noise/h central.
    found = [
        Estimate(0.5, 1.0, sign * 8.0, sign * 6.0, 1.0, 2e-6),
        Estimate(1e-3, 1.0, 0, 0, 1, 1e-9),
    ]
    monkeypatch.setattr("fmcga.methods.engine.differences.partials", lambda *_: found)
    d, _ = differences()
    d.careful(X, 0.0)
    forward, central = d.formulas
    assert_allclose([*forward.steps, forward.error], [1e-3, 1e-3, 8e-3])
    assert_allclose([*central.steps, central.error], [1e-2, 1e-3, 3e-4])
    assert (forward.central, central.central) == (False, True)


@as_in_a_run
def test_the_cheapest_formula_serves_that_is_thirty_times_as_exact_as_needed():
    def calls_at(slope, size, **options):
        d, calls = differences(lambda x: slope * x[0] + 1e3 * x[1] * (options != {}), **options)
        d.formulas = [Formula(False, np.ones(2), 1.0), Formula(True, np.ones(2), 0.01)]
        d.size = size
        assert_allclose(d.gradient(np.zeros(2), 0.0)[0], slope)
        return len(calls) if d.error is None else "careful"

    assert [calls_at(-5, size) for size in (31, 29, 0.31, 0.29)] == [2, 4, 4, "careful"]
    assert calls_at(-0.9, 31) == "careful"  # it came out below the formula's error
    assert [calls_at(-5, 31, gtol=gtol, norm=-np.inf) for gtol in (4, 6)] == [2, "careful"]


@pytest.mark.parametrize(("norm", "share"), [(np.inf, 1 / 2), (2, 1 / 4), (1, 1 / 8)])
@as_in_a_run
def test_the_errors_of_a_careful_gradient_may_take_half_of_gtol(norm, share, monkeypatch):
    seen = []
    monkeypatch.setattr(
        "fmcga.methods.engine.differences.partials", lambda *a: seen.append(a[3]) or partials(*a)
    )
    differences(lambda x: np.exp(x).sum(), gtol=1e-3, norm=norm)[0].careful(np.zeros(4), 4.0)
    assert seen == [pytest.approx(1e-3 * share)]


@pytest.mark.parametrize(("kind", "precision"), [(float, 2.0**-52), (np.float32, 2.0**-23)])
@as_in_a_run
def test_on_a_small_budget_the_first_gradient_is_a_cheap_one(kind, precision):
    d, calls = differences(lambda x: float(kind(cubic(x))), maxfev=279)
    assert_allclose(d.gradient(X, float(kind(cubic(X)))), [8.75, -54], rtol=30 * precision**0.5)
    steps = (np.array(calls[-2:]) - X).diagonal()
    # The step is the root of the noise, which is from one to five last bits of f, by machine.
    noise = (steps / [1, 3]) ** 2 * cubic(X) / (128 * precision)
    assert noise[0] == pytest.approx(noise[1]) and 0.99 < noise[0] < 5.01
    d, _ = differences(maxfev=280)
    d.gradient(X, cubic(X))
    assert d.error is not None


@pytest.mark.parametrize(("n", "limit"), [(5, 40), (30, 1000), (100, 500)])
def test_a_short_run_makes_progress(n, limit):
    def fun(x):
        return np.arange(n, 2 * n) @ (x - np.cos(np.arange(n))) ** 2

    assert minimize(fun, np.zeros(n), options={"maxfev": limit}).fun < fun(np.zeros(n)) / 100


def test_bfgs_starts_for_a_few_calls_for_each_variable():
    options = {"history": True, "maxiter": 1}
    (record,) = minimize(
        lambda x: np.cosh(x - 1).sum(), np.zeros(200), (), "bfgs", options=options
    ).history
    assert record.nf < 15 * 200


@pytest.mark.parametrize("decimals", [1, 3, 4, 6])
@pytest.mark.parametrize("n", [1, 3])
def test_a_rounded_periodic_function_gives_no_false_success(decimals, n):
    for t in np.random.default_rng(decimals).uniform(-1, 1, (10, n)):
        r = minimize(lambda x, t: round(n - np.cos(x - t).sum(), decimals), np.zeros(n), (t,))
        assert r.fun <= 4 * 10.0**-decimals * n
        assert not r.success or abs(np.sin(r.x - t)).max() < 3e-5


@pytest.mark.parametrize("method", [None, "lbfgs", "fmcga"])
@pytest.mark.parametrize("options", [{}, {"eps": 0.1}])
def test_loud_noise(method, options):
    rng, t = np.random.default_rng(0), np.linspace(-1, 1, 20)
    r = minimize(
        lambda x: 0.003 * rng.normal() - np.cos(x - t).sum(), 0 * t, (), method, options=options
    )
    assert r.status == 2 and "Supply jac" in r.message and r.nfev < 6000
    assert "Rescaling the variables" in r.message
    assert 20 - np.cos(r.x - t).sum() < 0.1


def test_a_start_on_a_kink_gets_advice_that_helps():
    def springs(x):  # three of length 1, in a chain from the origin
        lengths = np.linalg.norm(np.diff(x.reshape(3, 2), axis=0, prepend=0), axis=1)
        return ((lengths - 1) ** 2).sum()

    r = minimize(springs, np.zeros(6))
    assert r.status == 2 and "kink" in r.message and "move the start slightly" in r.message
    r = minimize(springs, 1e-9 * np.random.default_rng(0).normal(size=6))
    assert r.success and r.fun < 1e-8


def test_the_floor_of_a_hinge_is_a_minimum():
    for a in np.random.default_rng(0).normal(size=(5, 9, 4)):
        result = minimize(lambda x, a: (np.maximum(a @ x - 1, 0) ** 2).sum(), [3] * 4, (a,))
        assert result.success and result.fun < 1e-10


@each_kind
def test_a_success_allows_for_the_error_of_the_gradient(method):
    # Differences find no slope at all here, but they could not see one of 1e-3.
    result = minimize(lambda x: 1e13 + 1e-3 * np.tanh(x[0]), [0.0], method=method)
    assert (result.status, list(result.jac)) == (2, [0])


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


@pytest.mark.parametrize("constant", [0, 5.0, 1e3, 1e6 + 0.1])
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


@pytest.mark.parametrize("side", [1, -1])
def test_a_start_on_the_edge_of_the_domain(side):
    result = minimize(lambda x: side * x[0] * (math.sqrt(side * x[0]) - 3), [0.0])
    assert result.success
    assert_allclose(result.x, 4 * side, atol=1e-3)


def test_complex_steps_need_a_complex_function():
    with pytest.raises(TypeError, match="jac='cs'"):
        minimize(lambda x: abs(x[0]), [1.0], jac="cs")
