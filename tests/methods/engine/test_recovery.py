"""A run that cannot progress ends soon, and one that crawls is restarted."""

import zlib
from types import SimpleNamespace

import fits
import numpy as np
import pytest
from hard import Case
from scipy.optimize import rosen, rosen_der
from support import quadratic, solve

from fmcga import minimize
from fmcga._common.reasons import Stop
from fmcga.methods.engine.recovery import Watch, gradient_is_noise, noise_in, settle
from fmcga.methods.searches import SEARCHES
from fmcga.problems import get_problem

STEP = SimpleNamespace(s=np.ones(1), y=np.array([4.0]), g=np.array([5.0]))


def stub(midway=3.0, **fields):
    """A run at x = 1 whose gradient, which STEP took from 1 to 5, is `midway` at x = 1/2."""
    objective = SimpleNamespace(
        gradient=lambda x: np.array([{0.5: midway}[x[0]]]), differences=None
    )
    usual = {"x": np.ones(1), "f": 9.0, "gnorm": 8.0, "nit": 0, "noise": 0.1, "seen_noise": 0.0}
    exact = {"refine_differences": lambda: False, "is_rough": lambda: False}
    return SimpleNamespace(**usual | exact | fields, objective=objective)


def ray(*trials, blocked=False):
    values = dict(trials)
    return SimpleNamespace(
        f_start=9.0, trials=list(trials), blocked=blocked, value=values.get, slope=lambda: 0.0
    )


def steps(watch, count, **changes):
    """Take some steps with these changes to the run. Return the causes of restarts by step."""
    vars(watch.run).update(changes)
    return {k: cause for k in range(1, count + 1) if (cause := watch.after_step(STEP))}


@pytest.mark.parametrize(
    ("midway", "noise"), [(1.9, True), (2.1, False), (3.9, False), (4.1, True)]
)
def test_a_gradient_is_noise_if_it_leaves_its_chord(midway, noise):
    assert gradient_is_noise(stub(midway), STEP) == noise


def test_a_smooth_gradient_may_go_on_without_progress():
    assert steps(Watch(stub(), np.inf), 99) == {}


@pytest.mark.parametrize(
    ("changes", "progress"),
    [({"f": 8.89}, True), ({"f": 8.91}, False), ({"gnorm": 3.9}, True), ({"gnorm": 4.1}, False)],
)
def test_progress_earns_one_fresh_start(changes, progress):
    watch = Watch(stub(midway=9.0), np.inf)
    if progress:
        assert steps(watch, 11, **changes) == {11: "no progress"}
    assert steps(watch, 9, **changes) == {}
    with pytest.raises(Stop) as stop:
        steps(watch, 1)
    assert stop.value.reason == "rounding"


@pytest.mark.parametrize(("nit", "wait"), [(0, 11), (400, 21), (1200, 41)])
def test_a_crawl_is_restarted_ever_more_rarely(nit, wait):
    watch = Watch(stub(nit=nit), 10)
    assert steps(watch, 2 * wait) == dict.fromkeys([wait, 2 * wait], "slow progress")
    assert steps(watch, 5) == {} == steps(watch, wait, gnorm=1.0)


@pytest.mark.parametrize(("f", "kept"), [(8.1, 1e-3), (7.9, 0.0)])
def test_noise_is_forgotten_when_f_has_moved_on(f, kept):
    watch = Watch(stub(seen_noise=1e-3), np.inf)
    steps(watch, 1, f=f)
    assert watch.run.seen_noise == kept


NOISY = (8.0, 99.0), (4.0, 30.0), (3.0, 9.02), (3.001, 9.0), (3.003, 9.01)


def test_noise_shows_between_the_closest_trials():
    assert noise_in(ray(*NOISY)) == pytest.approx(30 * 0.02)
    assert noise_in(ray((1.0, np.inf), (0.1, np.inf), (0.01, np.nan), (0.001, 9.0))) == 0


def test_a_failed_search_is_repeated_only_if_it_showed_twice_the_noise():
    watch = Watch(stub(noise=0.29), np.inf)
    assert watch.after_failure(ray(*NOISY), 0.6) is None and watch.run.seen_noise == 0.6
    for blocked, reason in (False, "rounding"), (True, "non-finite"):
        with pytest.raises(Stop) as stop:
            Watch(stub(noise=0.31), np.inf).after_failure(ray(*NOISY, blocked=blocked), 0.6)
        assert stop.value.reason == reason


def test_cheap_differences_get_one_more_chance():
    watch = Watch(stub(is_rough=lambda: True, refine_differences=lambda: True), np.inf)
    assert watch.after_failure(ray(*NOISY), 0.6) == "differences refined"
    with pytest.raises(Stop):
        watch.after_failure(ray(*NOISY), 0.6)


def test_differences_stall_however_smooth_they_look():
    watch = Watch(stub(), np.inf)
    watch.run.objective.differences = True
    assert steps(watch, 11, f=1.0) == {11: "no progress"}


def test_a_failed_search_settles_for_a_trial_that_is_really_lower():
    assert settle(ray((1.0, -np.inf), (0.5, 8.0), (0.1, 9.0)), 0.9)
    assert not settle(ray((1.0, 99.0), (0.5, 8.0), (0.1, 9.0)), 1.1)


@pytest.mark.parametrize(("measured", "nit"), [(1.0, 0), (1e-3, 1)])
def test_the_noise_of_a_failed_search_decides_if_it_settles(measured, nit, monkeypatch):
    values = dict([(0.0, 9.0), *NOISY, (6.0, 8.5)])  # they suggest a noise of 0.6

    def fail(line, *_):
        for step in list(values)[1:]:
            line.value(step)
        return False

    monkeypatch.setitem(SEARCHES, "wolfe", fail)
    monkeypatch.setattr("fmcga.methods.engine.run.noise_level", lambda *_: measured)
    case = Case(lambda x: values.get(x[0], 9.0), lambda x: [-1.0], [0.0])
    assert solve(case, "sd", maxiter=1).nit == nit


def two_ions(offset):
    """Buckingham's and Coulomb's energies, with a well at r = 1.37 and a pit at r = 0."""

    def energy(x):
        r = np.sqrt(((x[:3] - x[3:]) ** 2).sum())
        return offset + 18000 * np.exp(-r / 0.205) - 133 / r**6 - 41 / r

    return energy


@pytest.mark.parametrize("method", [None, "lbfgs", "CG"])
@pytest.mark.parametrize("offset", [0, 1e5])
def test_the_wall_of_a_pit_is_no_licence_to_succeed_uphill(method, offset):
    successes = 0
    for x0 in np.random.default_rng(0).uniform(-2, 2, (30, 6)):
        case = fits.fit(two_ions(offset), x0, None)
        result = solve(case, method, gtol=1e-5, maxfev=500, history=True)
        lowest = min([case.fun(x0), *(record.f for record in result.history)])
        assert not result.success or result.fun <= lowest + 100 * np.spacing(abs(lowest))
        successes += result.success
    assert successes


@pytest.mark.parametrize("method", [None, "lbfgs", "CG"])
def test_going_on_succeeds_where_f_is_zero_by_cancellation(method):
    x0 = np.array([1e-10, -2e-10])

    def fun(x):  # with the rounding of terms near 1, which happens to be least at the start
        return x @ x + 1e-16 * (1 + zlib.crc32(x.tobytes()) / 2**32) * (x != x0).any()

    result = solve(Case(fun, lambda x: 2 * x, x0), method, gtol=1e-12)
    assert result.success and fun(x0) < result.fun < 3e-16


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", [None, "CG"])
def test_single_precision_ends_soon(seed, method):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=(200, 60)).astype("f"), 9 * rng.normal(size=200).astype("f")

    def both(x):
        r = a @ x.astype("f") - b
        return r @ r, 2 * r @ a

    result = minimize(both, np.zeros(60), method=method, jac=True, tol=1e-9)
    assert result.status == 2 and result.nfev < 350
    assert "lost in rounding" in result.message and "not smooth" in result.message
    # f exceeds its minimum by |a (x - best)|^2. Two values of f, each wrong by about a last bit,
    # cannot tell points apart by less than two.
    best, (lowest,), *_ = np.linalg.lstsq(a.astype(float), b.astype(float), rcond=None)
    assert np.sum((a @ (result.x - best)) ** 2) < 2 * np.spacing(np.float32(lowest))


def test_rosenbrock_in_single_precision_ends_soon_after_it_is_solved():
    tails = []
    for x0 in np.random.default_rng(0).uniform(0, 1, (8, 10)):
        result = minimize(
            lambda x: rosen(x.astype("f")),
            x0,
            jac=lambda x: rosen_der(x.astype("f")),
            options={"history": True, "gtol": 1e-8},
        )
        tails.append(result.nfev - next(r.nf for r in result.history if r.f < 1e-10))
        assert result.status in (0, 2)
    assert np.mean(tails) < 200


@pytest.mark.parametrize("method", [None, "lbfgs", "CG"])
@pytest.mark.parametrize("n", [2, 10, 40])
def test_a_halved_term_is_named_soon(method, n):
    def slip(x):
        return rosen_der(x) + np.append(200 * x[:-1] * (x[1:] - x[:-1] ** 2), 0)

    for x0 in np.random.default_rng(n).uniform(-2, 2, (3, n)):
        result = minimize(rosen, x0, (), method, slip)
        assert result.status == 7 and result.nfev < 800


def test_the_gradient_is_checked_ever_more_rarely():
    checks = []
    run = stub(failures=0, gradient_is_wrong=lambda: checks.append(run.failures))
    watch = Watch(run, np.inf)
    for _ in range(40):
        watch.doubt_gradient(SimpleNamespace(d=np.array([3.0, -4.0])))
    assert checks == [4, 8, 16, 32] and list(run.failed_along) == [0.6, -0.8]


@pytest.mark.parametrize("method", [None, "CG"])
@pytest.mark.parametrize("name", ["nondia", "broyden", "cosine", "wood"])
def test_a_right_gradient_is_not_blamed_where_f_is_coarse(name, method):
    p = get_problem(name)

    def single(function):
        return lambda x: np.float32(function(x.astype("f").astype(float)))

    for fun, jac in (single(p.fun), single(p.jac)), (lambda x: p.fun(x) + 1e20, p.jac):
        assert minimize(fun, p.x0, (), method, jac, tol=1e-9).status in (0, 2)


@pytest.mark.parametrize("method", ["sd", "CG", "lbfgs"])
def test_slow_work_that_f_cannot_show_is_not_given_up(method):
    fun, jac, _, _, x0 = quadratic(0, n=40, condition=300.0)
    assert solve(Case(lambda x: fun(x) + 1e18, jac, x0), method).success


def test_a_warm_start_succeeds_though_f_rises_by_its_rounding():
    def run(rise):
        case = Case(
            lambda x: x @ x - 1 + rise * (x[0] != 1e-8), lambda x: 2 * x, [1e-8], gtol=1e-12
        )
        return solve(case, "hs")

    assert run(1e-15).success and run(1e-15).fun > -1


@pytest.mark.parametrize("seed", [0, 1])
def test_a_factorisation_from_a_large_start(seed):
    rng = np.random.default_rng(seed)
    target = rng.normal(size=(30, 3)) @ rng.normal(size=(3, 20)) + 0.1 * rng.normal(size=(30, 20))

    def both(x):
        u, v = np.split(x.reshape(-1, 3), [30])
        miss = u @ v.T - target
        return (miss**2).sum() / 2, np.r_[miss @ v, miss.T @ u].ravel()

    result = minimize(both, 10 * rng.normal(size=150), jac=True, options={"maxfev": 6000})
    assert result.success


@pytest.mark.parametrize(
    ("method", "options", "restarts"),
    [
        ("lbfgs", {}, [59]),
        ("bfgs", {}, [135]),
        ("lbfgs", {"restart_every": 0}, []),
        ("hs", {"powell_restart": False}, []),
    ],
)
def test_only_the_quasi_newton_methods_restart_a_crawl(method, options, restarts, monkeypatch):
    monkeypatch.setattr("fmcga.methods.engine.loop.Watch", never_halves)
    case = Case(lambda x: x[0] ** -0.01, lambda x: -0.01 * x**-1.01, [1.0])
    history = solve(case, method, gtol=0, maxiter=140, history=True, **options).history
    assert [r.iteration for r in history if r.restart == "slow progress"][:1] == restarts


def never_halves(run, patience):
    watch = Watch(run, patience)
    watch.gnorm = 0.0
    return watch
