"""The state of a run: its test of success, its bounds, and the parts of the loop around it."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
from hard import SOLVABLE, Case
from numpy.testing import assert_allclose
from scipy.optimize import rosen, rosen_der
from support import port as run_fmcg1
from support import solve, spy

from fmcga import minimize
from fmcga._common.reasons import Reason
from fmcga.methods.engine import port
from fmcga.methods.engine.loop import accelerate, hessian_times
from fmcga.methods.engine.objective import Objective
from fmcga.methods.engine.ray import Ray
from fmcga.methods.engine.run import Minimization
from fmcga.methods.options import Options
from fmcga.problems import get_problem

EPSILON = 2.0**-52
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # a whole run silences NumPy


def begun(fun, x0, jac=None, **options):
    options = Options(**options)
    run = Minimization(Objective(fun, jac, (), options), np.array(x0, float), options)
    run.begin()
    return run


@pytest.mark.parametrize(
    ("g", "error", "reason"),
    [
        (-0.6, 0.3, "converged"),
        (-0.6, 0.5, None),
        (0.6, 0.5, None),
        (0.6, None, None),  # a cheap gradient never ends a run
        (0.6, 1.7, None),
        (0.6, 1.9, "rounding"),  # within one standard deviation of zero
    ],
)
def test_differences_succeed_only_with_their_error(g, error, reason):
    run = begun(np.sum, [0.0], gtol=1.0)
    run.g, run.gnorm, run.g_error = np.array([g]), abs(g), error and np.array([error])
    assert run.reason_to_stop() == reason


@pytest.mark.parametrize(
    ("norm", "g", "small"),
    [
        (np.inf, [1] * 4, True),
        (np.inf, [1, -1.01], False),
        (-np.inf, [1, 99], True),
        (2, [0.8] * 2, False),
    ],
)
def test_the_norm(norm, g, small):
    assert begun(np.sum, g, lambda x: x, gtol=1.0, norm=norm).converged() == small


@pytest.mark.parametrize(("rise", "success"), [(90, True), (110, False)])
def test_a_success_lies_above_the_start_by_no_more_than_rounding(rise, success):
    run = begun(lambda x: -8.0, [0.0], np.zeros_like)
    run.f += 8 * EPSILON * rise
    assert run.converged() == success


def stairs(height, f=0.0):
    """Return a run at x = 1, where the least change of x raises f by this height."""
    return begun(lambda x: f + height * (x[0] != 1), [1.0], np.zeros_like)


@pytest.mark.parametrize(("f", "f_start"), [(-8, 0), (0, -8), (8, 1), (1, 8)])
def test_noise_up_to_a_thousandth_of_f_is_believed_and_more_is_measured(f, f_start):
    run = stairs(2.0**-20, f)
    run.f_start = f_start
    assert run.credible_noise(0.0079) == 0.0079 and run.objective.nfev == 1
    assert run.credible_noise(0.0081) == 30 * 2.0**-20


def test_a_measurement_never_raises_an_estimate_of_the_noise():
    assert stairs(1.0).credible_noise(7.0) == 7.0


@pytest.mark.parametrize(
    ("seen", "rise", "success"), [(1e14, 29, True), (1e14, 31, False), (5, 4, True), (5, 6, False)]
)
def test_a_success_lies_above_an_iterate_by_no_more_than_credible_noise(seen, rise, success):
    run = stairs(1.0)
    run.move(run.x + 1, -rise, run.g)
    run.move(run.x - 1, 0.0, run.g)
    run.seen_noise = seen
    assert run.converged() == success


def test_noise_is_measured_only_for_a_rise_that_would_else_be_a_success():
    run = stairs(1.0, f=-8.0)
    assert run.noise == 800 * EPSILON
    run.seen_noise = 1e14
    assert run.converged()
    run.move(run.x, 9.0, np.ones(1))
    assert not run.converged() and run.objective.nfev == 1


def test_the_final_correction_of_the_port_stands_though_it_raises_f_by_rounding():
    for n in range(4, 21):  # the rise is in the last bits, so it takes several to be sure of one
        p = get_problem("tridia", n)
        flag, x = run_fmcg1(p.fun, p.jac, p.x0, eps=1e-4)
        result = solve(p, "fmcga", gtol=1e-4, norm=2)
        assert flag == 0 == result.status and list(result.x) == list(x)


@pytest.mark.parametrize(("f", "g", "x", "scale"), [(-7, 2, 3, 7), (7, 2, -5, 10), (0, 2, 0.1, 2)])
def test_how_far_f_must_fall_to_count_as_unbounded(f, g, x, scale):
    assert begun(lambda _: f, [x], lambda _: [g]).objective.floor == f - 1e20 * scale


@pytest.mark.parametrize("size", [1e-3, 1e3])
@pytest.mark.parametrize(
    ("jac", "wrong"),
    [
        (lambda x: 1 + 0 * x, False),
        (lambda x: 1.1 + 0 * x, True),
        (lambda x: 1.1 + 1e9 * x, True),  # steep, but it is the mean over the step that counts
        (lambda x: 1 + 0.1 * (x == 0), False),  # it swings back within the step, either way
        (lambda x: 1 - 0.1 * (x == 0), False),
        (lambda x: 1.0002 + 0 * x, False),  # too little to mislead a search
    ],
)
def test_when_a_gradient_is_called_wrong(jac, wrong, size):
    run = begun(lambda x: size * x[0], [0.0], lambda x: size * jac(x), gtol=size * 1e-2 * wrong)
    assert run.gradient_is_wrong() == wrong


def test_a_refined_gradient_is_counted():
    run = begun(lambda x: x @ x, [1.0], eps=0.5)
    assert (run.g[0], run.objective.njev) == (2.5, 1) and run.refine_differences()
    assert (run.g[0], run.objective.njev) == (2, 2) and not run.refine_differences()


def test_progress_is_shown_at_its_interval_with_the_time_of_the_run(capsys, monkeypatch):
    clock = iter(range(1000, 2000))
    monkeypatch.setattr(
        "fmcga.methods.engine.reporter.time", SimpleNamespace(perf_counter=clock.__next__)
    )
    solve(SOLVABLE["plain"], "sd", progress=3, maxiter=8)
    assert re.findall(r"(\S+) s\n", capsys.readouterr().err) == ["1.0", "4.0", "7.0"]


@pytest.mark.parametrize(("slope", "flat"), [(-0.04, True), (0.04, True), (-0.06, False)])
def test_a_slope_within_the_error_of_differences_is_flat(slope, flat):
    error, g = np.array([0.003, 0.4]), np.array([slope / 10, 0])  # 0.05 along d
    objective = SimpleNamespace(paired=False, gradient=lambda *_: g, gradient_error=error)
    ray = Ray(objective, np.zeros(2), 0.0, np.array([10.0, 0.1]), -1.0)
    assert ray.slope() == (0 if flat else slope)


@pytest.mark.parametrize(("jac", "root"), [(lambda x: 3 * x * x, 2), (None, 4)])
@pytest.mark.parametrize("length", [1e-9, 1e5])
def test_the_hessian_is_probed_at_a_fixed_relative_distance(jac, root, length):
    run, points = begun(lambda x: (x**3).sum(), [3.0, -4.0], jac), []
    run.objective.gradient, s = spy(run.objective.gradient, points), length * np.array([0.6, 0.8])
    assert_allclose(hessian_times(run, s), 6 * run.x * s, rtol=1e-2)
    assert np.linalg.norm(points[0] - run.x) == pytest.approx(12 * EPSILON ** (1 / root))


@pytest.mark.parametrize(("noise", "step"), [(0.9, 1.0), (1.1, 2.0)])
def test_acceleration_may_raise_f_by_its_noise(noise, step):
    objective = Objective(lambda x: x[0], lambda x: x - 2, (), Options())
    ray = Ray(objective, np.zeros(1), 0.0, np.ones(1), -2.0)
    ray.value(1.0), ray.slope()
    assert accelerate(ray, noise).step == step


@pytest.mark.parametrize(("norm", "eps"), [(np.inf, 1), (2, 1), (1, 1 / 4), (4 / 3, 1 / 2)])
def test_what_the_port_is_asked_for(norm, eps, monkeypatch):
    asked = []
    real = port.fmcg1
    monkeypatch.setattr(port, "fmcg1", lambda *a, **k: asked.append(a[5:8:2]) or real(*a, **k))
    run = begun(lambda x: x @ x, [9.0] * 16, lambda x: 2 * x, gtol=1.0, norm=norm, maxiter=7)
    run.nit = 2
    assert port.run_port(run) == "converged" and asked == [pytest.approx((eps, 5))]


@pytest.mark.parametrize(
    ("falls", "calls"), [([0.0, 0.0], 1), ([1e-15, 0.0], 1), ([0.5, 0.1, -1e-15, 0.1], 3)]
)
def test_without_a_gradient_the_port_is_run_again_while_that_lowers_f(falls, calls, monkeypatch):
    run, left = begun(lambda x: x[0], [1.0]), iter(falls)

    def stall(run):
        run.f, run.g_error = run.f - next(left), None
        return Reason.ROUNDING

    monkeypatch.setattr(port, "_call", stall)
    monkeypatch.setattr(
        run, "refine_differences", lambda: setattr(run, "g_error", 0 * run.g) or True
    )
    assert port.run_port(run) == "rounding" and len(list(left)) == len(falls) - calls


def test_the_1984_search_backs_out_of_a_hole_in_the_gradient():
    case = Case(
        lambda x: (x[0] - 1) ** 2, lambda x: 2 * (x - 1) if abs(x[0] - 1) > 0.1 else [np.nan], [5.0]
    )
    points = solve(case, "sd", line_search="1984", return_all=True, maxiter=3).allvecs
    assert np.ravel(points).tolist() == [5, 3, 2, 1.5]


@pytest.mark.parametrize("method", ["hz", "opcg2"])
def test_no_failure_in_single_precision_at_a_point_that_meets_gtol(method):
    fun, jac = (lambda x: rosen(x.astype("f"))), (lambda x: rosen_der(x.astype("f")))
    for x0 in np.random.default_rng(0).uniform(-2, 2, (30, 2)):
        result = minimize(fun, x0, (), method, jac)
        assert result.success == (abs(result.jac).max() <= 1e-5)


def test_a_limit_that_is_met_after_a_trial_found_the_answer():
    # The 1984 search first tries 2f/|g.p| = 1/2, which is the minimum, and never takes that trial.
    result = minimize(lambda x: x @ x, [3.0], (), "fmcga", lambda x: 2 * x, options={"maxfev": 2})
    assert (result.status, result.nit, result.x[0], result.jac[0]) == (0, 0, 0, 0)


def test_a_callback_that_stops_a_run_at_its_answer_keeps_its_status():
    def callback(x):
        raise StopIteration

    result = minimize(lambda x: x @ x, [3.0], (), "fmcga", lambda x: 2 * x, callback=callback)
    assert (result.status, result.jac[0]) == (99, 0)


@pytest.mark.parametrize("method", ["bfgs", "lbfgs", "fmcga", "daniel"])
@pytest.mark.parametrize("jac", [None, "cs", lambda x: 4 * x**3 + 2 * x])
def test_stop_iteration_propagates_from_any_call(method, jac):
    def run(calls):
        def counted(function):
            return lambda x: (next(calls), function(x))[1]

        fun = counted(lambda x: (x @ x) * (x @ x + 1))
        minimize(fun, [1.0], (), method, counted(jac) if callable(jac) else jac, tol=1e-3)

    counter = itertools.count()
    run(counter)
    for budget in range(next(counter)):
        with pytest.raises(StopIteration):
            run(iter(range(budget)))


def test_stop_iteration_propagates_from_jac_when_the_gradient_is_checked():
    gradients = iter([[-2.0]])
    with pytest.raises(StopIteration):
        begun(lambda x: x @ x, [1.0], lambda x: next(gradients)).gradient_is_wrong()


@pytest.mark.parametrize("method", ["bfgs", "fmcga"])
@pytest.mark.parametrize(
    ("name", "limit", "stepped"),
    [
        ("maxiter", 0, False),
        ("maxiter", 1, True),
        ("maxfev", 1, False),
        ("maxfev", 12, True),
        ("maxtime", 0.5, False),
        ("maxtime", 11.5, True),
    ],
)
def test_going_on_is_advised_only_after_a_step(name, limit, stepped, method, monkeypatch):
    calls = []  # each takes a second
    monkeypatch.setattr("time.perf_counter", lambda: len(calls))
    result = solve(Case(spy(rosen, calls), rosen_der, [-1.2, 1]), method, **{name: limit})
    advice = f"Raise {name}, or go on from this x." if stepped else f"Raise {name}."
    assert (result.nit > 0) == stepped and result.message.endswith(advice)
