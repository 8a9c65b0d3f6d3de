"""The line searches and the counters, rechecked from outside."""

import itertools

import numpy as np
import pytest
from hard import Case
from support import solve, spy

from fmcga import available_methods, minimize
from fmcga.methods.options import Options
from fmcga.methods.searches.interpolation import from_slopes, from_values
from fmcga.methods.searches.wolfe import strong_wolfe
from fmcga.problems import get_problem


@pytest.mark.parametrize("name", ["rosenbrock", "wood", "penalty1", "trigonometric", "p4"])
@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "prp+", "conmin"])
@pytest.mark.parametrize(("c1", "c2"), [(1e-4, 0.9), (1e-4, 0.01), (0.3, 0.4)])
@pytest.mark.parametrize("search", ["wolfe", "weak-wolfe"])
def test_every_step_meets_the_wolfe_conditions(name, method, c1, c2, search):
    p = get_problem(name)
    options = {"c1": c1, "c2": c2, "line_search": search, "gtol": 1e-4, "maxiter": 30}
    points = solve(p, method, return_all=True, **options).allvecs
    assert len(points) > 2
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


@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "fmcga", "opcg2", "acghes"])
@pytest.mark.parametrize("jac", [True, None, False, 0, "2-point", "3-point", "cs"])
def test_counts_with_other_forms_of_jac(method, jac):
    p, calls = get_problem("beale", 2), []
    fun = (lambda x: (p.fun(x), p.jac(x))) if jac is True else p.fun
    result = minimize(spy(fun, calls), p.x0, method=method, jac=jac)
    assert result.success and np.abs(p.jac(result.x)).max() < 1.01e-5
    assert result.nfev == len(calls) >= result.njev > 0


def test_the_probe_trades_gradients_for_values():
    p = get_problem("tridia", 100)
    probed, plain = (solve(p, "hs", probe=probe) for probe in (True, False))
    assert probed.njev < plain.njev and probed.njev < probed.nfev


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


class Scripted:
    """A scalar function of the step that starts at 0 with slope -1, and lists its trials."""

    f_start, slope_start, slope_is_free = 0.0, -1.0, False

    def __init__(self, value, slope):
        self.function, self.derivative, self.steps = value, slope, []

    def value(self, step):
        self.steps.append(step)
        self.move(step, self.function(step))
        return self.f

    def move(self, step, f):
        self.step, self.f = step, f

    def slope(self):
        return self.derivative(self.step)


def test_a_bracket_that_shrinks_slowly_is_bisected():
    # The wall makes every parabola propose a step next to the low end of the bracket.
    def value(a):
        return -a if a < 0.9 else -0.9 if a < 0.91 else 1e6

    line = Scripted(value, lambda a: -1.0 if a < 0.9 else 0.0)
    assert strong_wolfe(line, 1.0, 0.0, Options(c2=0.5)) and 0.9 <= line.step < 0.91
    assert len(line.steps) < 20
    assert any(b == pytest.approx((a + 1) / 2) for a, b in itertools.pairwise(line.steps))


@pytest.mark.parametrize(("slope", "accepted"), [(-0.5, True), (0.39, True), (0.41, False)])
def test_approximate_wolfe_conditions(slope, accepted):
    # f is lost in noise. On a parabola, sufficient decrease means a slope of at most 1 - 2*c1.
    line = Scripted(lambda a: 0.0, lambda a: slope if a == 1.0 else 0.0)
    assert strong_wolfe(line, 1.0, 1.0, Options(c1=0.3, c2=0.9))
    assert (line.steps == [1.0]) == accepted


def test_a_probe_goes_at_most_ten_times_as_far():
    line = Scripted(lambda a: a * a / 2e6 - a, lambda a: a / 1e6 - 1)
    assert strong_wolfe(line, 1.0, 0.0, Options(probe=True))
    assert line.steps[:3] == [1, 10, 100]
