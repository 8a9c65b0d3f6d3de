"""The default finds the right answer to ordinary fits, whatever their units and origin."""

import math

import fits
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quadratic, spy

from fmcga import minimize
from fmcga.methods.directions.scales import Start, newton_length, variable_scales
from fmcga.problems import get_problem


@pytest.mark.parametrize("kind", fits.KINDS)
@pytest.mark.parametrize("exact", [True, False])
def test_ordinary_fits(kind, exact):
    for seed in range(3 if kind is fits.spectrum else 12):
        case = kind(np.random.default_rng(seed))
        assert fits.is_right(case, minimize(case.fun, case.x0, jac=exact and case.jac).fun), seed


@pytest.mark.parametrize("kind", fits.IN_LOGS)
@pytest.mark.parametrize("exact", [True, False])
def test_fits_in_logs_stay_far_from_overflow(kind, exact):
    far = math.log(np.finfo(float).max) / 7  # so that even a product of seven factors is finite
    for seed in range(16):
        case, points = kind(np.random.default_rng(seed)), []
        assert minimize(spy(case.fun, points), case.x0, jac=exact and case.jac).success, seed
        assert np.abs(points).max() < far, seed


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


TIMES = np.linspace(0.1, 4, 24)


@pytest.mark.parametrize("rate", [1e-3, 1e-4, 1e-6])
@pytest.mark.parametrize(
    ("model", "truth", "guess"),
    [
        (lambda b, a: a * np.sin(b * TIMES), (0.6, 2), [1]),
        (lambda b, a: a * np.tanh(b * TIMES), (0.7, 2), [1e-4]),
        (lambda b, a: a * (1 - np.exp(-b * TIMES)), (1.3, 200), [150]),
        (lambda b, a, c: a / (1 + np.exp(-b * (TIMES - c))), (2, 2, 1.5), [1.5, 1.6]),
    ],
)
def test_a_fit_from_a_small_rate(model, truth, guess, rate):
    case = fits.squares(model, truth, [rate, *guess])
    for jac in case.jac, None:
        assert_allclose(abs(minimize(case.fun, case.x0, jac=jac).x), truth, rtol=1e-3)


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


def scales(fun, x, g, noise=1e-14, allowance=np.inf):
    x = np.array(x, float)
    with np.errstate(all="ignore"):  # as in a run
        return variable_scales(Start(x, fun(x), np.array(g, float), noise, fun, allowance))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("origin", [0, 1e-12, -1e4])
def test_scales_of_a_quadratic(sign, origin):
    fun, jac, a, _, x0 = quadratic(0, n=4)
    g, root = sign * jac(50 * x0), np.sqrt(a.diagonal())
    found = scales(lambda x: sign * fun(x - origin + 50 * x0), [origin] * 4, g, noise=1e-7)
    assert_allclose(found, abs(g / root).max() / root, rtol=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_lbfgs_first_tries_the_newton_step_along_minus_g(sign):
    fun, jac, a, b, x = quadratic(0)
    x = np.linalg.solve(a, b) + 3 * x / np.linalg.norm(x)
    g = jac(x)
    start = Start(x, sign * fun(x), sign * g, 1e-14, lambda x: sign * fun(x), np.inf)
    length = np.linalg.norm(g) ** 3 / (g @ a @ g)
    assert newton_length(start) == pytest.approx(length, rel=1e-5) and length > 1
    (record,) = minimize(fun, x, (), "lbfgs", jac, options={"maxiter": 1, "history": True}).history
    assert record.trials[0][0] == pytest.approx(length, rel=1e-5)


def length_for(fun, x, slope, noise=1e-14, allowance=np.inf):
    """Return the first length in one variable, and the number of probes."""
    x, probes = np.array([x], float), []
    with np.errstate(all="ignore"):
        look = spy(lambda x: fun(x[0]), probes)
        start = Start(x, fun(x[0]), np.array([slope], float), noise, look, allowance)
        return newton_length(start), len(probes)


@pytest.mark.parametrize(("x", "bound"), [(0.1, 1), (-40, 40)])
def test_the_first_step_is_bounded_by_the_size_of_x(x, bound):
    assert length_for(lambda t: (t - 999) ** 2, x, 2 * (x - 999)) == (bound, 1)
    assert length_for(lambda t: 5 + t, x, 1)[0] == bound
    assert length_for(abs, x, 1, allowance=1) == (1, 0)


@pytest.mark.parametrize("unit", [1e-4, 1e-5, 1e-6, 1e-7, 1e-15])
@pytest.mark.parametrize(
    ("fun", "slope", "newton"),
    [
        (lambda t: np.exp(t) - 3 * t, -2, 2),  # a wall
        (lambda t: np.exp(-t), -1, 1),  # a plateau
        (lambda t: -np.log(1 - t) - 3 * t, -2, 2),  # no value
    ],
)
def test_a_probe_that_overshoots_is_shortened(fun, slope, newton, unit):
    length, _ = length_for(lambda t: fun(t / unit), 0, slope / unit)
    assert newton / 2 < length / unit < 2 * newton


@pytest.mark.parametrize(("distance", "probes"), [(1.1e-3, 1), (0.9e-3, 2), (1e-9, 2)])
def test_a_probe_beyond_the_minimum_of_a_parabola_costs_one_more(distance, probes):
    found = length_for(lambda t: (t - distance) ** 2, 0, -2 * distance)
    assert found == (pytest.approx(distance), probes)


def test_noise_may_confirm_the_first_probe_but_no_later_one():
    def fun(t):
        return (t - 1e-4) ** 2 + 5e-8 * (t > 0)

    assert length_for(fun, 0, -2e-4, noise=1e-7) == (pytest.approx(1e-4, rel=0.1), 2)
    assert length_for(abs, 0, -1)[1] == 13  # no two agree, and 2e-15 is within the noise


def test_when_no_two_probes_agree_the_first_counts():
    # At 1e-3, |t| is 2e-3 above the tangent -t. The parabola -t + 2000 t^2 is least at 1/4000.
    assert length_for(abs, 0, -1)[0] == pytest.approx(1 / 4000)
    assert length_for(lambda t: t if t < 1e-4 else np.nan, 0, -1)[0] == 1


def test_a_cliff_is_judged_as_a_wall_is():
    assert length_for(lambda t: -np.exp(1e5 * t), 0, -1e5)[0] == pytest.approx(1e-5, rel=0.1)
    # The second probe is off the first one's parabola by 15%, and that is near enough.
    assert length_for(lambda t: -(t**2.06) - 1e-9 * t, 0, -1e-9)[1] == 2


@pytest.mark.parametrize(("x", "first"), [(0, 1e-3), (-0.01, 1e-5), (50, 1e-3), (2.0**50, 250)])
def test_the_first_probe(x, first):
    points = []
    scales(spy(lambda t: (t[0] - x - 1e4) ** 2, points), [x], [-2e4])
    assert points[1][0] - x == pytest.approx(first)


@pytest.mark.parametrize("offset", [0, -20])
@pytest.mark.parametrize("unit", [1e8, 1e12])
def test_the_curvature_of_a_variable_in_large_units_is_found(unit, offset):
    found = scales(lambda x: (x[0] / unit - 3) ** 2 + offset, [0], [-6 / unit], noise=1e-13)
    assert found == pytest.approx(3 * unit, rel=0.05)


@pytest.mark.parametrize("method", ["bfgs", "lbfgs"])
def test_a_heading_that_cannot_be_used_gives_way_to_a_plain_one(method, monkeypatch):
    monkeypatch.setattr("fmcga.methods.directions.scales._curvature", lambda *_: np.float64(np.inf))
    broken = lambda start: np.full(2, np.nan if start.allowance else 1.0)  # noqa: E731
    monkeypatch.setattr("fmcga.methods.directions.bfgs.variable_scales", broken)
    assert minimize(lambda x: np.cosh(x).sum(), [1, 2], (), method, np.sinh).success


def test_a_variable_on_the_rim_of_a_plateau_is_held_back():
    def fun(x):
        return x[0] ** 2 + math.exp(min(-x[1], 700))

    assert_allclose(scales(fun, [5, 10], [10, -math.exp(-10)]), [5, 10])  # and not 1049


@pytest.mark.parametrize(
    ("cubic", "expected"),
    [
        (2.9e-4, 1000),
        (3.1e-4, 270),
        (0.0031, 270),
        (0.0032, 27),
        (0.31, 27),
        (0.32, 9),
        (75, 3),
        (76, 1),
    ],
)
def test_a_scale_grows_while_the_parabola_holds_to_a_fifth(cubic, expected):
    # It holds at the step s if cubic (s - 1)^3 <= (1000 s + s^2/2)/5. Its minimum is at 1000.
    def fun(x):
        return 1e3 * x[0] + x[0] ** 2 / 2 + cubic * max(-x[0] - 1, 0) ** 3

    assert scales(fun, [0], [1e3]) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("x", "steps"),
    [
        (0, [3, 9, 27, 270, 2700]),
        (-0.2, [0.6, 1.8, 5.4, 16.2, 162, 1620]),
        (-5, [15, 45, 135, 1350]),
    ],
)
def test_a_scale_grows_by_threes_up_to_ten_or_ten_sizes_and_then_by_tens(x, steps):
    points = []
    scales(spy(lambda t: (t[0] - x - 1e4) ** 2, points), [x], [-2e4], noise=1e-6)
    far = [t - x for (t,) in points if t - x > abs(x or 1)]
    assert far == pytest.approx([*steps, 1e4], rel=0.1)


@pytest.mark.parametrize(("jump", "expected"), [(0.9e-6, 1), (1.1e-6, 1e-12)])
def test_a_misfit_within_the_noise_does_not_hold_a_scale_back(jump, expected):
    def fun(x):
        return (x[0] - 1) ** 2 + jump * (3e-12 < x[0] < 5e-12)  # at the first probe for the scale

    assert scales(fun, [1e-12], [-2], noise=1e-6) == pytest.approx(expected, rel=1e-3, abs=0)


@pytest.mark.parametrize("level", [1e3, 1e6, 1e9])
@pytest.mark.parametrize("start", [1e-20, 1e-12, -1e-12, 1e-8])
def test_a_level_that_starts_just_off_zero(start, level):
    t = np.linspace(0, 5, 20)

    def both(p):
        fall = np.exp(-p[1] * t)
        misfit = p[0] / level * (1 - fall) - (1 - np.exp(-t))
        slopes = np.array([1 - fall, p[0] * t * fall]) / level
        return 1e4 * misfit @ misfit, 2e4 * slopes @ misfit

    for rate in 0.5, 0.8, 1.3, 2:
        assert_allclose(minimize(both, [start, rate], jac=True).x, [level, 1], rtol=1e-3)


def test_far_answers_are_reached_within_a_budget():
    # By threes alone the scales would take 5 * 19 calls, and the curvatures more than 25.
    answer = 1e9 * np.array([1, -2, 3, -4, 5])

    def both(x):
        return (x - answer) @ (x - answer) / 1e9, (x - answer) / 5e8

    result = minimize(both, np.zeros(5), jac=True, options={"maxfev": 120})
    assert result.success
    assert_allclose(result.x, answer, rtol=1e-5)


@pytest.mark.parametrize("start", [-0.15, -0.01, 0, 1e-6, 0.1, 0.5])
def test_a_logarithm_that_starts_near_zero_is_never_probed_far(start):
    # The amplitude is far off, so the log of the rate is offered a long scale.
    t, points = np.linspace(0, 5, 20), []
    case = fits.squares(lambda a, u: a * np.exp(-np.exp(u) * t), (1e3, -1), (1, start))
    result = minimize(spy(case.fun, points), case.x0, jac=case.jac)
    assert_allclose(result.x, [1e3, -1], rtol=1e-5)
    assert abs(np.array(points)[:, 1]).max() < 8  # a rate of 3,000 would make an ODE stiff


@pytest.mark.parametrize("seed", range(10))
def test_no_probe_goes_more_than_one_growth_beyond_where_the_parabola_held(seed):
    # Each variable slopes down to a wall, 10 to 100 times its size away.
    rng, points = np.random.default_rng(seed), []
    x0 = rng.choice([-1, 1], 3) * 10 ** rng.uniform(-1, 1, 3)
    walls = abs(x0) * 10 ** rng.uniform(1, 2, 3)

    def rises(t):
        return t * t / 2 - 1e4 * t + 1e4 * np.maximum(t - walls, 0) ** 2

    scales(spy(lambda x: rises(x - x0).sum(), points), x0, [-1e4] * 3)
    held = abs(x0)
    for t in np.array(points) - x0:
        growth = np.where(held < 10 * np.maximum(abs(x0), 1), 3, 10)
        assert (abs(t) <= 1.000001 * growth * held).all()
        holds = abs(rises(t) - (t * t / 2 - 1e4 * t)) <= (1e4 * t + t * t / 2) / 5
        held = np.where(holds, np.maximum(held, t), held)
    assert (held > walls / 10).all()  # so the scales did widen


def together(coupling, x0=(0, 0), noise=1e-9, sign=1):
    """Return the scales of a bowl with a term that is 0 on both axes, and the joint probes.

    The curvatures are 2 and 8 and the slopes -400 and 400, so the axes give the scales 200 and
    100. The yardstick is (200 + 200)^2 + 400*200 + 400*100 = 280,000.
    """

    def fun(x):
        u, v = x - x0
        return sign * (u * u + 4 * v * v) - 400 * u + 400 * v + (coupling(u) if u and v else 0)

    points = []
    found = scales(spy(fun, points), x0, [-400, 400], noise)
    return found, np.array([t for t in np.array(points) - x0 if t.all()])


@pytest.mark.parametrize("sign", [1, -1])
def test_scales_that_hold_together_cost_two_probes_downhill(sign):
    found, probes = together(lambda u: 0, sign=sign)
    assert_allclose(found, [200, 100], rtol=1e-3)
    assert_allclose(probes, [[2, -1], [180, -90]], rtol=1e-3)


@pytest.mark.parametrize("share", [0.01, 0.9])
@pytest.mark.parametrize(("times", "kept"), [(9.9, 1), (-9.9, 1), (10.1, 0.1), (-10.1, 0.1)])
def test_either_probe_may_bend_by_ten_times_the_yardstick(share, times, kept):
    def coupling(u):  # at this one probe, where the bowl itself bends by 80,000 share^2
        return (times * 280_000 - 80_000) * share**2 * math.isclose(u, 200 * share, rel_tol=0.01)

    assert_allclose(together(coupling)[0], [200 * kept, 100 * kept], rtol=1e-3)


@pytest.mark.parametrize(("excess", "scale"), [(9, 100), (11, 50)])
def test_the_noise_is_allowed_on_top_of_that(excess, scale):
    # At the near probe 280 is allowed, and the bowl itself bends by 8.
    found, _ = together(lambda u: (280 - 8 + excess) * (1.9 < u < 2.1), (50, 50), noise=10)
    assert found[1] == pytest.approx(scale, rel=1e-3)


def test_the_yardstick_does_not_shrink_with_the_scales():
    # At a tenth of the scales, a yardstick of 13,600 would refuse this bend of 1e6.
    found, _ = together(lambda u: np.inf if u > 100 else 1e6 * (u > 10))
    assert_allclose(found, [20, 10], rtol=1e-3)


@pytest.mark.parametrize("value", [np.inf, -np.inf, np.nan, 1e9])
@pytest.mark.parametrize(
    ("x0", "least", "rounds"), [((0, 1e-3), [1, 1], 3), ((-7, 500), [7, 100], 2)]
)
def test_wide_scales_shrink_no_further_than_their_size_or_one(value, x0, least, rounds):
    found, probes = together(lambda u: value, x0)
    assert_allclose(found, least, rtol=1e-3)
    assert len(probes) == rounds


def test_there_is_no_joint_probe_without_a_wide_scale_or_for_one_variable():
    assert len(together(lambda u: 0, x0=(300, 300))[1]) == 0
    points = []
    scales(spy(lambda x: (x[0] - 5) ** 2, points), [0], [-10])
    assert np.ravel(points) == pytest.approx([0, 1e-3, 3, 5])


def test_no_joint_probe_puts_a_time_constant_on_zero():
    y, points = 100 * (1 - np.exp(-TIMES)), []
    fun = spy(lambda p: ((p[0] * (1 - np.exp(-TIMES / p[1])) - y) ** 2).sum(), points)
    minimize(fun, [1, 5], options={"maxiter": 1})  # a warning would be an error here
    assert any(a > 10 and tau == pytest.approx(0.5) for a, tau in points)


def test_a_variable_that_f_ignores_is_not_probed_far_away():
    points = []
    fun = spy(lambda x: 9 + x[0] ** 2 + 1e-15 * math.sin(1e9 * x[1]), points)
    assert_allclose(scales(fun, [-3, 0, -7], [-6, 1e-17, 0]), [3, 1, 7])
    assert (abs(np.array(points) - [-3, 0, -7]).max(axis=0) <= [3, 1, 7]).all()


def test_scales_that_would_cost_too_much_are_not_measured():
    assert list(scales(np.sum, [2, 3], [1, 1], allowance=3)) == [1, 1]
    assert list(scales(np.sum, [2, 3], [1, 1], allowance=4)) == [2, 3]


@pytest.mark.parametrize("n", [1, 9, 10, 31, 500])
def test_the_first_step_stays_in_its_well(n):
    result = minimize(lambda x: (x**2 / 2 - x**4 / 4).sum(), [0.55] * n, jac=lambda x: x - x**3)
    assert result.success and abs(result.x).max() < 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_length_scales_that_matter_are_not_lost_on_a_plateau(seed):
    rng, d = np.random.default_rng(seed), 20
    t = rng.random((50, d))
    y, squares = 80 * (np.cos(4 * t[:, 0]) + t[:, 1] ** 2), (t[:, None] - t) ** 2
    y += 4 * rng.normal(size=50)

    def both(p):
        """A Gaussian process, by the logs of its rates, its variance and its noise."""
        k, noise = np.exp(p[d] - squares @ np.exp(p[:d])), np.exp(p[-1])
        inverse = np.linalg.inv(k + noise * np.eye(50))
        w = inverse - np.outer(inverse @ y, inverse @ y)
        g = [*-np.tensordot(w * k, squares) * np.exp(p[:d]), (w * k).sum(), noise * w.trace()]
        return y @ inverse @ y - np.linalg.slogdet(inverse)[1], g

    with np.errstate(all="ignore"):
        assert set(minimize(both, np.zeros(d + 2), jac=True).x[:d].argsort()[-2:]) == {0, 1}


def test_no_atom_is_thrown_out_of_its_cluster():
    def squares(x):
        apart = x.reshape(-1, 1, 3) - x.reshape(-1, 3)
        return apart, (apart**2).sum(2) + 1e99 * np.eye(len(apart))

    def both(x):
        apart, r2 = squares(x)
        pull = 24 * (r2**-4 - r2**-7)
        return (r2**-6 - 2 * r2**-3).sum(), np.einsum("ij,ijk->ik", pull, apart).ravel()

    for x0 in np.random.default_rng(0).uniform(0, 1.8, (15, 24)):
        assert squares(minimize(both, x0, jac=True).x)[1].min(1).max() < 1.2


def test_a_start_at_an_inflection_point_finds_the_nearest_minimum():
    assert minimize(lambda x: np.sin(x[0]), [0.0], jac=np.cos).x == pytest.approx(
        -np.pi / 2, abs=1e-4
    )
