"""The arguments, options and result of minimize and check_gradient."""

import pickle
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest
from hard import SOLVABLE, ZERO, C, Case, bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal
from support import ROOT, solve, spy

from fmcga import check_gradient, minimize

BOWL = SOLVABLE["plain"]
both_drivers = pytest.mark.parametrize("method", [None, "fmcga"])


def test_result():
    result = pickle.loads(pickle.dumps(solve(BOWL)))
    assert set(result) == {"x", "fun", "jac", "nit", "nfev", "njev", "status", "success", "message"}
    assert result.x is result["x"] and "success: True" in repr(result)
    assert not hasattr(result, "hess_inv")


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
            assert (result.status, len(points)) == (4, limit)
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
    assert_allclose(history[0].x, -history[0].step * bowl_jac(ZERO))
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
        ("jac", "cs"),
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
        (None, "c1", 0.95),
        (None, "c2", 1),
        (None, "eps", [1e-8, 1e-8]),
        (None, "memory", 0),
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


def test_peak_memory():
    n = 100_000
    diagonal, x0 = np.linspace(1, 1000, n), np.ones(n)
    case = Case(lambda x: x @ (diagonal * x) / 2, lambda x: diagonal * x, x0)
    tracemalloc.start()
    solve(case, maxiter=30)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= 12 * x0.nbytes


def test_only_numpy_is_imported():
    code = (
        "import sys, fmcga; fmcga.scipy_method(); print({'scipy', 'matplotlib'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


@pytest.mark.parametrize("name", SOLVABLE)
def test_check_gradient_accepts_a_right_one(name):
    assert check_gradient(*SOLVABLE[name][:3])


def test_check_gradient_names_the_wrong_components():
    check = check_gradient(lambda x: (bowl(x), bowl_jac(x) * [1, 1.001, 1, np.nan]), True, ZERO)
    assert not check and check.bad == [1, 3] and "[1] is 50.05," in str(check)
    assert_allclose(check.estimated, bowl_jac(ZERO))
