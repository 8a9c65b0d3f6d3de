"""The arguments, options and result of minimize."""

import pickle
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest
from hard import SOLVABLE, ZERO, C, Case, bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT, quadratic, solve, spy

from fmcga import EARLY_BUILD, minimize
from fmcga.problems import get_problem

BOWL = SOLVABLE["plain"]
both_drivers = pytest.mark.parametrize("method", [None, "fmcga"])


def test_result():
    result = pickle.loads(pickle.dumps(solve(BOWL, "lbfgs")))
    fields = "fun jac message method nfev nit njev status success uncounted x"
    assert " ".join(sorted(result)) == fields
    assert result.x is result["x"] and "success: True" in repr(result)
    assert not hasattr(result, "hess_inv")


def test_hess_inv():
    fun, jac, a, _, x0 = quadratic(0, n=4)
    result = solve(Case(fun, jac, x0), gtol=1e-9)
    assert abs(np.log(np.linalg.eigvals(result.hess_inv @ a))).max() < np.log(5)
    assert_array_equal(solve(BOWL._replace(x0=C)).hess_inv, np.eye(4))


def test_the_names_of_l_bfgs_b():
    theirs, ours = solve(BOWL, "L-BFGS-B", maxcor=2, maxfun=9), solve(BOWL, memory=2, maxfev=9)
    assert (theirs.method, theirs.status, theirs.fun) == ("lbfgs", 4, ours.fun)
    with pytest.raises(ValueError, match="bounds"):
        minimize(bowl, ZERO, method="L-BFGS-B", bounds=[(0, 1)] * 4)
    with pytest.raises(ValueError, match="maxcor is another name for memory"):
        solve(BOWL, maxcor=2, memory=3)


def test_a_third_value_is_ignored_with_jac_true():
    assert minimize(lambda x: (bowl(x), bowl_jac(x), "more"), ZERO, jac=True).success


@pytest.mark.parametrize("method", ["bfgs", "daniel"])
def test_with_jac_true_a_probe_may_be_the_best_point(method):
    for limit in range(1, 15):
        points = []
        both = spy(lambda x: (bowl(x), bowl_jac(x)), points)
        result = minimize(both, [2, 1, -1, 4], (), method, True, options={"maxfev": limit})
        assert result.fun == min(map(bowl, points))
        assert_array_equal(result.jac, bowl_jac(result.x))


@pytest.mark.parametrize("args", [(C,), C])
def test_args(args):
    result = minimize(lambda x, c: (x - c) @ (x - c), ZERO, args, "CG", lambda x, c: 2 * (x - c))
    assert_allclose(result.x, C)


@both_drivers
@pytest.mark.parametrize("norm", [1, 2, np.inf])
@pytest.mark.parametrize("tol", [1.0, 1e-2, 1e-9])
def test_stops_at_the_first_point_within_tol(method, norm, tol):
    options = {"norm": norm, "return_all": True}
    result = minimize(bowl, ZERO, method=method, jac=bowl_jac, tol=tol, options=options)
    assert result.success and np.linalg.norm(bowl_jac(result.x), norm) <= tol
    assert all(np.linalg.norm(bowl_jac(x), norm) > tol for x in result.allvecs[:-1])


@both_drivers
def test_limits(method):
    assert (solve(BOWL, method, maxiter=0).status, solve(BOWL, method, maxiter=2).nit) == (1, 2)
    for limit in range(1, 12):
        for jac in bowl_jac, None:
            points = []
            result = solve(Case(spy(bowl, points), jac, ZERO), method, maxfev=limit)
            in_hand = jac is not None  # for a repeat, which may not be needed
            assert result.status == 4 and limit - in_hand <= len(points) <= limit
            assert result.fun == bowl(result.x) <= bowl(ZERO)
    slow = BOWL._replace(fun=lambda x: time.sleep(0.002) or bowl(x))
    assert solve(slow, method, maxtime=0.001).status == 5


@both_drivers
def test_callbacks(method):
    points, results = [], []

    def modern(intermediate_result):
        results.append(intermediate_result)
        if len(results) == 3:
            raise StopIteration

    full = minimize(bowl, ZERO, method=method, jac=bowl_jac, callback=points.append)
    stopped = minimize(bowl, ZERO, method=method, jac=bowl_jac, callback=modern)
    assert len(points) == full.nit and (stopped.status, stopped.nit) == (99, 3)
    assert_array_equal([r.x for r in results], points[:3])
    assert [r.fun for r in results] == [bowl(x) for x in points[:3]]
    assert minimize(bowl, ZERO, method=method, jac=bowl_jac, callback=max).success  # no signature


@both_drivers
def test_history(method):
    history = solve(BOWL, method, history=True).history
    assert [r.iteration for r in history] == list(range(1, len(history) + 1))
    assert (history[0].direction, history[0].restart) == ("steepest", None)
    assert history[0].step * history[0].slope == pytest.approx(bowl_jac(ZERO) @ history[0].x)
    streamed = []
    assert "history" not in solve(BOWL, method, history=streamed.append)
    assert [r.trials for r in streamed] == [r.trials for r in history]
    for r in history:
        assert r.f == bowl(r.x) and (r.step, r.f) in r.trials
        assert r.gnorm == pytest.approx(np.linalg.norm(bowl_jac(r.x)))


def test_output(capsys):
    solve(BOWL)
    assert capsys.readouterr() == ("", "")
    result = solve(BOWL, disp=True, progress=1e-9)
    out, err = capsys.readouterr()
    assert f"Function evaluations: {result.nfev}" in out
    assert len(err.splitlines()) == result.nit


def test_difference_steps():
    for option, expected in ("eps", [0.25, 0.25]), ("finite_diff_rel_step", [0.25, 2.0]):
        points = []
        minimize(spy(np.sum, points), [0.0, 8.0], options={option: 0.25, "maxiter": 0})
        assert_array_equal(np.array(points[1:3]) - points[0], np.diag(expected))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("fun", 3),
        ("fun", lambda x: x),
        ("fun", lambda x: None),
        ("x0", []),
        ("x0", [[1.0, 2.0]]),
        ("x0", [1.0, np.nan]),
        ("x0", [1j]),
        ("x0", "abc"),
        ("method", 5),
        ("method", lambda step: "beta"),
        ("jac", "4-point"),
        ("jac", True),
        ("jac", lambda x: None),
        ("tol", -1),
        ("callback", 1),
        ("options", [1]),
    ],
)
def test_malformed_argument(name, value):
    arguments = {"fun": bowl, "x0": ZERO, "jac": bowl_jac, name: value}
    with pytest.raises((TypeError, ValueError), match=name):
        minimize(**arguments)


@pytest.mark.parametrize(
    ("method", "name", "value"),
    [
        (None, "gtol", np.nan),
        (None, "gtol", "small"),
        (None, "norm", 0),
        (None, "maxiter", -1),
        (None, "maxfev", 0),
        (None, "c2", 1e-5),
        (None, "c2", 1),
        (None, "eps", [1e-8, 1e-8]),
        (None, "memory", 0),
        ("hs", "restart_every", -1),
        (None, "line_search", "armijo"),
        (None, "preconditioner", np.eye(4)),
        (None, "preconditioner", np.negative),
        (None, "preconditioner", lambda g: g[:2]),
        ("conmin", "preconditioner", np.positive),
        ("dl", "t", -1),
        ("fam3", "om", 0.9),
        ("beale", "form", "other"),
        ("fmcga", "build", "early"),
    ],
)
def test_malformed_option(method, name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        solve(BOWL, method, **{name: value})


def test_near_names_are_suggested():
    with pytest.raises(ValueError, match="'conmin'"):
        solve(BOWL, "konmin")
    with pytest.warns(UserWarning, match="'maxiter'"):
        assert solve(BOWL, max_iter=1).success


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("opcg2", {"c2": 0.5}),
        ("hs", {"build": EARLY_BUILD}),
        (None, {"line_search": "exact", "c1": 0.1}),
    ],
)
def test_an_option_that_the_search_ignores(method, options):
    with pytest.warns(UserWarning, match=f"'{list(options)[-1]}' has no effect"):
        assert solve(BOWL, method, **options).success


def test_the_result_names_the_method_that_ran():
    large = Case(lambda x: x @ x, lambda x: 2 * x, np.ones(31))
    assert [solve(BOWL).method, solve(large).method, solve(BOWL, "HZ").method] == [
        "bfgs",
        "lbfgs",
        "hz",
    ]
    for method in None, "CG":
        assert solve(BOWL, method, memory=3).method == "lbfgs"
    assert solve(BOWL, "CG").method == solve(BOWL, "CG", preconditioner=np.positive).method == "hs"


@pytest.mark.parametrize("never", [0, False, np.inf])
@pytest.mark.parametrize("method", ["frcg", "beale"])
def test_periodic_restarts_can_be_switched_off(method, never):
    def cycles(**options):
        history = solve(
            get_problem("powell", 4), method, history=True, powell_restart=False, **options
        ).history
        return sum(r.restart == "cycle complete" for r in history)

    assert cycles(restart_every=never) == 0 < cycles(restart_every=2)


def test_a_pair_without_jac_true():
    for pair in list, tuple:
        with pytest.raises(TypeError, match="jac=True"):
            minimize(lambda x, pair=pair: pair([bowl(x), bowl_jac(x)]), ZERO)


@pytest.mark.parametrize(
    ("n", "last", "vectors"),
    [
        (100_000, 1, 2**23 / 100_000 + 8),
        (2_000_000, 1, 12),
        (100_000, 1e-6, 2**23 / 100_000 + 8),  # from such a start the diagonal is learnt at once
        (2_000_000, 1e-6, 12.1),
    ],
)
def test_peak_memory(n, last, vectors):
    diagonal, x0 = np.geomspace(1, 1e6, n), np.geomspace(1, last, n)
    case = Case(lambda x: x @ (diagonal * x) / 2, lambda x: diagonal * x, x0)
    tracemalloc.start()
    solve(case, maxiter=12)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= vectors * x0.nbytes


def test_only_numpy_is_imported():
    code = (
        "import sys, fmcga; fmcga.scipy_method(); print({'scipy', 'matplotlib'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"
