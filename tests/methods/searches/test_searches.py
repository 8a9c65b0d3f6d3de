"""The line searches and the counters, rechecked from outside."""

import itertools

import numpy as np
import pytest
from hard import Case
from support import solve, spy

from fmcga import available_methods, minimize
from fmcga.methods.engine.objective import Objective
from fmcga.methods.engine.ray import Ray
from fmcga.methods.options import Options
from fmcga.methods.searches.bracket import Bracket, _inside, _is_repeat
from fmcga.methods.searches.interpolation import Point, from_slopes, from_values
from fmcga.methods.searches.wolfe import _probe, exact, strong_wolfe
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
    assert from_values(Point(0, 9, -6), Point(1, 4), None) == pytest.approx(3)  # (t - 3)^2
    cubic = Point(0, 0, -3), Point(2, 2, 9), Point(0.5, -1.375)  # t^3 - 3t
    assert from_values(*cubic) == pytest.approx(1) == from_slopes(*cubic[:2], 0.0)
    assert from_values(Point(0, 0, -8), Point(10, 1e8 - 80), Point(3, 3**8 - 24)) == pytest.approx(
        1
    )
    assert from_slopes(Point(0, 1e20, -1), Point(1, 1e20, 3), noise=1e6) == 0.25


def test_models_never_raise():
    sizes = [0.0, 5e-324, 1e-200, 1.0, 1.0000000000000002, 1e200, 1.7e308]
    values = [*sizes, *(-v for v in sizes), float("inf"), float("nan")]
    rng = np.random.default_rng(0)
    for steps, v in zip(rng.choice(sizes, (20000, 3)), rng.choice(values, (20000, 5)), strict=True):
        (a, b, c), (fa, fb, fc, sa, sb) = steps.tolist(), v.tolist()
        start, end = Point(min(a, b), fa, -abs(sa)), Point(max(a, b), fb, sb)
        assert not from_values(start, end, Point(c, fc, sb)) < start.step
        assert not from_slopes(start, end, 1e-10) < start.step


class Scripted:
    """A scalar function of the step that starts at 0, and lists its trials."""

    f_start, slope_is_free = 0.0, False

    def __init__(self, value, slope=None, slope_start=-1.0):
        self.function, self.derivative, self.steps = value, slope, []
        self.slope_start = slope_start

    def value(self, step):
        self.steps.append(step)
        self.move(step, self.function(step))
        return self.f

    def move(self, step, f):
        self.step, self.f = step, f

    def slope(self):
        return self.derivative(self.step)


@pytest.mark.parametrize("beyond", [np.inf, np.nan, -np.inf])
@pytest.mark.parametrize(("bend", "taken"), [(0.01, True), (1e-4, False), (-0.01, False)])
def test_a_step_halfway_to_the_edge_is_taken_if_the_slope_has_eased(bend, taken, beyond):
    def value(a):
        return bend * a * a - a if a < 0.9 else beyond

    line = Scripted(value, lambda a: 2 * bend * a - 1)
    assert strong_wolfe(line, 1.0, 0.0, Options(c2=0.5)) == taken
    if taken:  # a tenth of the step, and then geometric means with it
        assert line.steps == pytest.approx([1, 0.1, 0.1**0.5, 0.1**0.25])


def test_the_edge_does_not_excuse_too_small_a_fall_or_an_inexact_exact_search():
    line = Scripted(lambda a: -0.9 * a if a < 0.9 else np.nan, lambda a: -9.0, -10.0)
    assert not strong_wolfe(line, 1.0, 9.0, Options(c1=0.1, c2=0.5))
    assert strong_wolfe(line, 1.0, 9.0, Options(c1=0.08, c2=0.5))
    line = Scripted(lambda a: a * a / 1.7 - a if a < 0.9 else np.nan, lambda a: a / 0.85 - 1)
    assert exact(line, 1.0, 0.0, Options()) and line.step == pytest.approx(0.85)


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
    line = Scripted(lambda a: 0.0, lambda a: 4 * slope if a == 1.0 else 0.0, -4.0)
    assert strong_wolfe(line, 1.0, 1.0, Options(c1=0.3, c2=0.9))
    assert (line.steps == [1.0]) == accepted


@pytest.mark.parametrize(("fall", "accepted"), [(2.41, True), (2.39, False)])
def test_a_step_with_sufficient_decrease_needs_only_the_curvature_condition(fall, accepted):
    line = Scripted(lambda a: -fall, lambda a: 3.0 if a == 2.0 else 0.0, -4.0)
    assert strong_wolfe(line, 2.0, 9.0, Options(c1=0.3, c2=0.9))
    assert (line.steps == [2.0]) == accepted


@pytest.mark.parametrize("others", [(2.0, 1.5), (0.3, 2.5), (2.5, 0.7)])
def test_three_values_give_the_minimum_of_a_cubic_from_any_start(others):
    def point(t):
        return Point(t, 7 - 6 * (t - 0.2) + 4.5 * (t - 0.2) ** 2 - (t - 0.2) ** 3, -6.0)

    assert from_values(point(0.2), *map(point, others)) == pytest.approx(1.2)


@pytest.mark.parametrize("end_slope", [3.0, -0.5])
@pytest.mark.parametrize("is_noise", [True, False])
def test_values_count_once_the_slopes_span_a_hundred_times_the_noise(end_slope, is_noise):
    noise = (1 + abs(end_slope)) * 2 / (99 if is_noise else 101)
    step = from_slopes(Point(1.0, 5.0, -1.0), Point(3.0, 5.0, end_slope), noise)
    assert (step == pytest.approx(1 + 2 / (1 + end_slope))) == is_noise


@pytest.mark.parametrize(
    ("high", "beyond", "step"),
    [
        (Point(4.0, -1.5, np.nan), None, 3.0),  # the parabola's minimum lies outside: bisect
        (Point(4.0, 1e9, np.nan), None, 2.2),
        (Point(4.0, 1e9, np.nan), Point(6.0, 4e9, np.nan), 2.002),
        (Point(4.0, 1e9, 1e9), None, 2.02),
        (Point(4.0, -1.0, 1e-9), None, 3.98),
    ],
)
def test_interpolation_keeps_away_from_the_ends(high, beyond, step):
    assert _inside(Point(2.0, 0.0, -1.0), high, beyond, 0.0) == pytest.approx(step)


def test_a_search_backs_out_ever_faster_and_then_by_geometric_means():
    line = Scripted(lambda a: -a if a < 2 else np.inf, lambda a: -1.0 if a < 1 else 0.0)
    assert strong_wolfe(line, 100.0, 0.0, Options())
    assert line.steps == pytest.approx([100, 10, 0.5, 5**0.5, (0.5 * 5**0.5) ** 0.5])


def test_extrapolation_follows_the_model_within_a_growing_bound():
    line = Scripted(lambda a: a * a / 300 - a, lambda a: a / 150 - 1)
    assert strong_wolfe(line, 2.0, 0.0, Options(c2=0.01))
    assert line.steps == pytest.approx([2, 8, 64, 150])


@pytest.mark.parametrize(
    ("height", "slope", "found"),
    [(0.9, 0.39, True), (1.1, 0.39, False), (0.9, 0.41, False), (0.9, -0.41, False)],
)
def test_the_exact_search_settles_for_a_tenth_of_the_slope(height, slope, found):
    line = Scripted(lambda a: height, lambda a: slope, -4.0)
    assert exact(line, 1.0, 1.0, Options()) == found


def test_extrapolation_goes_at_least_a_tenth_farther():
    line = Scripted(lambda a: a * a / 4.1 - a, lambda a: a / 2.05 - 1)
    assert strong_wolfe(line, 2.0, 0.0, Options(c2=0.01))
    assert line.steps == pytest.approx([2, 2.2, 2.05])


@pytest.mark.parametrize(("far", "step"), [(6.5, 0.065), (6.7, 3.35)])
def test_a_bracket_must_lose_a_third_of_its_width(far, step):
    bracket, steps = Bracket(Point(0.0, 0.0, -1.0)), []
    for a in 20.0, 10.0, far:  # on a parabola whose minimum lies within the margin of 1%
        bracket.add(Point(a, 1e3 * a * a - a, 2e3 * a - 1), is_low=False)
        steps.append(bracket.next_step(0.0))
    assert steps == pytest.approx([0.2, 0.1, step])


def test_a_rise_within_the_noise_is_judged_by_its_slope_at_any_height():
    line = Scripted(lambda a: 50.5, lambda a: 0.0)
    line.f_start = 50.0
    assert strong_wolfe(line, 1.0, 1.0, Options()) and line.steps == [1.0]


def probes(fun, step, c1=1e-4, other=None):
    line = Scripted(fun)
    best = _probe(line, Point(0.0, 0.0, -1.0), Point(step, line.value(step)), other, c1)
    assert (best.step, best.f) == (line.step, line.f)
    return line.steps[1:], line.step


@pytest.mark.parametrize(("step", "probed"), [(1.9, True), (2.1, False), (3.9, False), (4.1, True)])
def test_a_probe_is_made_if_a_third_of_the_slope_is_left(step, probed):
    assert probes(lambda a: a * a / 6 - a, step)[0] == pytest.approx([3] * probed)


def test_without_a_minimum_in_sight_a_probe_goes_four_and_then_two_times_as_far():
    assert probes(lambda a: -a, 3.0) == ([12, 24], 24)


@pytest.mark.parametrize(("fall", "taken"), [(3.7, 12), (3.5, 3)])
def test_a_probe_must_give_sufficient_decrease(fall, taken):
    assert (
        probes(lambda a: {3: -3, 12: -fall}.get(a, np.inf if a < 9 else -fall + 1e-3), 3.0, c1=0.3)[
            1
        ]
        == taken
    )


@pytest.mark.parametrize(("fall", "taken"), [(14.5, 12), (14.3, 3)])
def test_the_fall_that_a_probe_needs_grows_with_the_slope(fall, taken):
    line = Scripted(lambda a: {3: -12, 12: -fall}.get(a, np.inf))
    start, best = Point(0.0, 0.0, -4.0), Point(3.0, line.value(3.0))
    assert _probe(line, start, best, None, 0.3).step == taken  # 0.3 * 12 * 4 = 14.4


@pytest.mark.parametrize(("noise", "probed"), [(0.019, True), (0.021, False)])
def test_no_probe_is_made_on_values_near_the_noise(noise, probed):
    line = Scripted(lambda a: a * a / 40 - a, lambda a: a / 20 - 1)
    assert strong_wolfe(line, 2.0, noise, Options(probe=True, c2=0.95))
    assert (len(line.steps) > 1) == probed


def test_a_probe_goes_at_most_ten_times_as_far():
    line = Scripted(lambda a: a * a / 2e6 - a, lambda a: a / 1e6 - 1)
    assert strong_wolfe(line, 1.0, 0.0, Options(probe=True))
    assert line.steps[:3] == [1, 10, 100]


def search_along(fun, jac, trial):
    ray = Ray(
        Objective(fun, jac, (), Options()), np.zeros(1), fun([0.0]), np.ones(1), jac([0.0])[0]
    )
    return strong_wolfe(ray, trial, 0.0, Options()), ray


def test_a_search_does_not_bisect_the_edge_of_a_stair():
    found, ray = search_along(lambda x: float(x[0] > 0.3), lambda x: [-1.0], 1.0)
    assert not found and len(ray.trials) < 20


def test_a_plateau_is_no_stair():
    def fun(x):
        return -np.exp(-((x[0] - 1) ** 2))

    found, ray = search_along(fun, lambda x: [-2 * (x[0] - 1) * fun(x)], 1e7)
    assert found and ray.step == pytest.approx(1, abs=0.1)


def test_a_trial_repeats_an_end_only_if_its_slope_does_too():
    low, high = Point(1.0, 5.0, -2.0), Point(1.5, 6.0)
    assert _is_repeat(Point(1.2, 5.0, -2.0), low, high) and _is_repeat(Point(1.2, 6.0), low, high)
    assert not any(_is_repeat(Point(1.2, 5.0, slope), low, high) for slope in (-3.0, -1.0))
