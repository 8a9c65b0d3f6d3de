"""The iterates of each method against independent mathematics."""

import numpy as np
import pytest
from hard import SOLVABLE, Case
from numpy.testing import assert_allclose, assert_array_equal
from support import cosines, port, quadratic, solve

from fmcga import EARLY_BUILD
from fmcga.methods.table import METHODS
from fmcga.problems import get_problem

PRECONDITIONED = [key for key, row in METHODS.items() if "preconditioner" in row.defaults]


def rosenbrock(n=10):
    """From a start that tells the blocks apart."""
    p = get_problem("rosenbrock", n)
    return Case(p.fun, p.jac, p.x0 + 0.3 * np.sin(np.arange(1, n + 1)))


def path(case, method=None, **options):
    return np.array(solve(case, method, return_all=True, **options).allvecs)


def krylov_minima(a, b, x0):
    """What linear CG computes: the minimum over each Krylov space in turn."""
    r = b - a @ x0
    basis = r[:, None] / np.linalg.norm(r)
    for _ in b:
        yield x0 + basis @ np.linalg.solve(basis.T @ a @ basis, basis.T @ r)
        basis, _ = np.linalg.qr(np.column_stack([basis, a @ basis[:, -1]]))


@pytest.mark.parametrize("method", [key for key in METHODS if key not in ("bfgs", "sd")])
@pytest.mark.parametrize("seed", range(3))
def test_exact_steps_follow_linear_cg(method, seed):
    fun, jac, a, b, x0 = quadratic(seed)
    options = {"line_search": "exact", "powell_restart": bool(seed % 2)}
    points = path(Case(fun, jac, x0), method, **({} if method == "fmcga" else options))
    assert_allclose(points[1:], list(krylov_minima(a, b, x0)), atol=1e-7)


@pytest.mark.parametrize("method", [key for key in METHODS if key != "sd"])
def test_solves_extended_rosenbrock(method):
    for case in get_problem("rosenbrock"), rosenbrock():
        result = solve(case, method, maxiter=10_000)
        assert result.success and np.abs(case.jac(result.x)).max() <= 1e-6
        assert_allclose(result.x, 1, atol=1e-4)


@pytest.mark.parametrize(("scaled", "plain"), [("shs", "hs"), ("sfr", "fr"), ("sprp", "prp")])
def test_spectral_scaling_leaves_the_iterates_alone(scaled, plain):
    paths = [path(rosenbrock(), key, maxiter=8, powell_restart=False) for key in (scaled, plain)]
    assert_allclose(*paths, rtol=1e-7)


@pytest.mark.parametrize("method", ["opcg1", "opcg2", "opcg3", "opcg4"])
def test_opcg_stays_conjugate_under_inexact_steps(method):
    fun, jac, a, _, x0 = quadratic(1, n=12, condition=1000.0)
    options = {"line_search": "wolfe", "c2": 0.6, "history": True, "return_all": True}
    result = solve(Case(fun, jac, x0), method, **options)
    length = next(r.iteration for r in result.history if r.restart) - 1
    points = np.array(result.allvecs[: length + 1])
    steps = np.diff(points, axis=0)
    slopes = [jac(x) @ s / (jac(x - s) @ s) for x, s in zip(points[1:], steps, strict=True)]
    assert length >= 3 and np.abs(slopes).max() > 0.05
    assert cosines(steps, a) < 1e-8


@pytest.mark.parametrize("name", ["p2", "p5", "p11"])
def test_opcg2_is_the_port_with_the_early_build(name):
    p, records = get_problem(name), []
    port(p.fun, p.jac, p.x0, iterm=12, build=EARLY_BUILD, monitor=records.append)
    assert_allclose(path(p, "opcg2", maxiter=12)[1:], [r.x for r in records], rtol=1e-6)


def test_fmcga_is_the_port():
    p, records = get_problem("exp2"), []
    flag, x = port(p.fun, p.jac, p.x0, eps=1e-4, build=EARLY_BUILD, monitor=records.append)
    result = solve(p, "FMCGA", gtol=1e-4, norm=2, build=EARLY_BUILD, history=True)
    assert [r.trials for r in result.history] == [r.trials for r in records]
    assert_array_equal(result.x, x)
    assert_array_equal(result.jac, p.jac(x))  # true, not predicted, for one more call
    assert (result.nit, result.nfev, result.njev) == (14, flag.nf, flag.ng + 1)


@pytest.mark.parametrize("method", PRECONDITIONED)
def test_a_preconditioner_is_a_change_of_variables(method):
    case, root = SOLVABLE["plain"], np.array([1.0, 0.3, 2.0, 0.7])
    changed = Case(
        lambda u: case.fun(root * u), lambda u: root * case.jac(root * u), case.x0 / root
    )
    options = {"maxiter": 5, "powell_restart": False, "c2": 0.5, "line_search": "wolfe"}
    if method == "lbfgs":  # which would otherwise learn a preconditioner of its own
        options["preconditioner"] = np.positive
    got = path(case, method, **options | {"preconditioner": lambda g: root**2 * g})
    assert_allclose(got, root * path(changed, method, **options), rtol=1e-5)


def test_the_inverse_hessian_as_preconditioner_needs_one_step():
    fun, jac, a, _, x0 = quadratic(0, condition=1e4)
    assert solve(Case(fun, jac, x0), preconditioner=lambda g: np.linalg.solve(a, g)).nit <= 2


def test_own_rule():
    own = path(rosenbrock(), lambda k: max(0.0, k.g @ k.y / (k.g_old @ k.g_old)), maxiter=10)
    assert_allclose(own, path(rosenbrock(), "prp+", maxiter=10))


def test_powell_restart_is_a_switch():
    case = rosenbrock()
    for on in True, False:
        result = solve(case, "hs", powell_restart=on, history=True, return_all=True)
        g = [case.jac(x) for x in result.allvecs]
        fires = [abs(g[k] @ g[k - 1]) > 0.2 * g[k] @ g[k] for k in range(1, result.nit)]
        assert any(fires)
        assert [r.restart == "Powell's test" for r in result.history[1:]] == [on & f for f in fires]


def test_acceleration_makes_rough_steps_exact_on_a_quadratic():
    fun, jac, a, b, x0 = quadratic(0)
    rough = {"c2": 0.9, "line_search": "weak-wolfe"}
    points = path(Case(fun, jac, x0), "dy", accelerate=True, **rough)
    assert_allclose(points[1:], list(krylov_minima(a, b, x0)), atol=1e-7)
    assert solve(Case(fun, jac, x0), "dy", **rough).nit > 8


def test_hessp_spares_the_extra_gradients():
    fun, jac, a, _, x0 = quadratic(0)
    exact, differenced = (
        solve(Case(fun, jac, x0), "daniel", line_search="1984", hessp=hessp)
        for hessp in (lambda x, v: a @ v, None)
    )
    assert (exact.nit, exact.njev, differenced.njev) == (8, 9, 16)


def test_steepest_descent_converges_at_kantorovichs_rate():
    # From its worst start, each exact step multiplies f by ((k - 1)/(k + 1))^2; here k = 9.
    case = Case(lambda x: x[0] ** 2 + 9 * x[1] ** 2, lambda x: [2, 18] * x, [9.0, 1.0])
    values = [case.fun(x) for x in path(case, "sd", line_search="exact", maxiter=10)]
    assert_allclose(values, 90 * 0.64 ** np.arange(11))
