"""The line searches and the counters, rechecked from outside."""

import itertools

import numpy as np
import pytest
from hard import Case
from support import solve, spy

from fmcga import available_methods, minimize
from fmcga.methods.searches.interpolation import from_slopes, from_values
from fmcga.problems import get_problem


@pytest.mark.parametrize("name", ["rosenbrock", "wood", "penalty1", "trigonometric", "p4"])
@pytest.mark.parametrize("method", ["lbfgs", "prp+", "conmin"])
@pytest.mark.parametrize(("c1", "c2"), [(1e-4, 0.9), (1e-4, 0.01), (0.3, 0.4)])
@pytest.mark.parametrize("search", ["wolfe", "weak-wolfe"])
def test_every_step_meets_the_wolfe_conditions(name, method, c1, c2, search):
    p = get_problem(name)
    options = {"c1": c1, "c2": c2, "line_search": search, "gtol": 1e-4, "maxiter": 30}
    points = solve(p, method, return_all=True, **options).allvecs
    assert len(points) > 3
    for old, new in itertools.pairwise(points):
        before, after = p.jac(old) @ (new - old), p.jac(new) @ (new - old)
        assert p.fun(new) <= p.fun(old) + c1 * before < p.fun(old)
        assert c2 * before <= after <= (-c2 * before if search == "wolfe" else np.inf)


@pytest.mark.parametrize("method", available_methods())
def test_counts(method):
    p, values, gradients = get_problem("beale", 2), [], []
    result = solve(Case(spy(p.fun, values), spy(p.jac, gradients), p.x0), method)
    assert (result.nfev, result.njev) == (len(values), len(gradients))
    assert result.fun == p.fun(result.x) and (result.jac == p.jac(result.x)).all()


@pytest.mark.parametrize("method", ["lbfgs", "fmcga", "opcg2", "acghes"])
@pytest.mark.parametrize("jac", [True, None, False, "2-point", "3-point"])
def test_counts_with_other_forms_of_jac(method, jac):
    p, calls = get_problem("beale", 2), []
    fun = (lambda x: (p.fun(x), p.jac(x))) if jac is True else p.fun
    result = minimize(spy(fun, calls), p.x0, method=method, jac=jac)
    assert result.success and np.abs(p.jac(result.x)).max() < 1.01e-5
    assert result.nfev == len(calls) >= result.njev > 0


def test_the_probe_trades_gradients_for_values():
    p = get_problem("tridia", 100)
    probed, plain = (solve(p, memory=2, probe=probe) for probe in (True, False))
    assert probed.njev == probed.nit + 1 < plain.njev


def test_models_find_the_minimum_of_their_own_kind():
    def point(t, f, slope=np.nan):
        return t, f, slope

    assert from_values(point(0, 9, -6), point(1, 4), None) == pytest.approx(3)  # (t - 3)^2
    cubic = point(0, 0, -3), point(2, 2, 9), point(0.5, -1.375)  # t^3 - 3t
    assert from_values(*cubic) == pytest.approx(1) == from_slopes(*cubic[:2], 0.0)
    assert from_values(point(0, 0, -8), point(10, 1e8 - 80), point(3, 3**8 - 24)) == pytest.approx(
        1
    )
    assert from_slopes(point(0, 1e20, -1), point(1, 1e20, 3), noise=1e6) == 0.25


def test_models_never_raise():
    sizes = [0.0, 5e-324, 1e-200, 1.0, 1.0000000000000002, 1e200, 1.7e308]
    values = [*sizes, *(-v for v in sizes), float("inf"), float("nan")]
    rng = np.random.default_rng(0)
    for steps, v in zip(rng.choice(sizes, (20000, 3)), rng.choice(values, (20000, 5)), strict=True):
        (a, b, c), (fa, fb, fc, sa, sb) = steps.tolist(), v.tolist()
        start, end = (min(a, b), fa, -abs(sa)), (max(a, b), fb, sb)
        assert not from_values(start, end, (c, fc, sb)) < start[0]
        assert not from_slopes(start, end, 1e-10) < start[0]
