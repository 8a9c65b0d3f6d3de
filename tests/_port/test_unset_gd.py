"""The look for an unset GD names the slip, and leaves correct programs alone."""

import sys

import numpy as np
import pytest

from fmcga import fmcg1
from fmcga._port.unset_gd import is_grossly_wrong
from fmcga.problems import get_problem


def run(fun, jac, x0, m=1, eps=1e-6, **extras):
    """FUNCT never sets GD, as when it has gd = ... Return IFLAG, x and the points of FUNCT."""
    x, n, seen = np.array(x0, float), len(x0), []

    def funct(n, m, x, gd):
        seen.append(np.array(x, float))
        return fun(x)

    def grad(n, m, x, gd, g):
        return jac(x)

    w = np.empty(19 * n + m)
    return fmcg1(funct, grad, n, m, x, eps, 1e-3, 60, w, len(w), 6, 0, **extras), x, np.array(seen)


def test_the_readmes_program_with_the_slip():
    fun = get_problem("rosenbrock", n=2).fun
    for x0 in [2, 2], *np.random.default_rng(1).uniform(-2, 2, (60, 2)):
        flag, x, _ = run(fun, lambda x: [2 * (x[0] - 1), 0.0], x0)
        assert (flag, flag.reason) == (2, "gd unset") and flag.f == fun(x) <= fun(np.array(x0))


@pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e6])
@pytest.mark.parametrize("start", [1.0, 3.0])  # the run converges at the start, or later
def test_a_steep_variable_does_not_hide_one_that_never_moves(start, unit, arithmetic):
    def fun(x):
        return 1e4 * (x[0] / unit - 1) ** 2 + (x[1] / unit - 2) ** 2

    def jac(x):
        return [2e4 * (x[0] / unit - 1) / unit, 0.0]

    flag, _, _ = run(fun, jac, [start * unit, unit], eps=1e-4 / unit, arithmetic=arithmetic)
    assert flag.reason == "gd unset"


def test_a_wrong_gradient_that_leads_to_the_origin():
    flag, x, _ = run(lambda x: x @ x + (x[1] - 1) ** 2, lambda x: 2 * x, [-1.0, 1e-30])
    assert flag.reason == "gd unset" and abs(x).max() < 1e-9


@pytest.mark.parametrize("name", ["tridia", "brent", "rosenbrock", "raydan2"])
@pytest.mark.parametrize(("h", "offset"), [(1e-8, 0), (1e-8, 1e5), (1e-6, 0), (1e-3, 0)])
def test_a_dummy_gd_changes_nothing_when_grad_is_a_forward_difference(name, h, offset):
    p = get_problem(name)

    def fun(x):
        return p.fun(x) + offset

    def jac(x):
        return [(fun(x + h * e) - fun(x)) / h for e in np.eye(p.n)]

    for x0 in p.x0, run(fun, jac, p.x0, 0)[1], p.x_min:  # a second call has a tiny first gradient
        runs = (run(fun, jac, x0, m, 1e-9) for m in (0, 1))
        assert len({(int(f), f.reason, f.efe, x.tobytes()) for f, x, _ in runs}) == 1


@pytest.mark.parametrize("x0", [[2, 3], [2e-9, 3e-9], [0, 0], [2e9, 0]])
@pytest.mark.parametrize("g", [[0.0, 0.0], [1e-30, 0.0]])
def test_the_look_is_short_and_stays_near(x0, g):
    flag, x, seen = run(lambda x: 0.0, lambda x: g, x0)
    assert (flag, flag.efe) == (0, 3) and 0 < flag.uncounted == len(seen) - 1 <= 15
    assert abs(seen - x0).max() < 0.01 * (max(x0) or 1) and list(seen[-1]) == list(x) == x0


def test_funct_may_stop_beside_the_answer():
    assert run(lambda x: sys.exit() if x[0] < 0 else x[0] ** 2, lambda x: 2 * x, [0.0])[0] == 0


def test_a_gd_that_was_ever_set_is_not_looked_at():
    def funct(n, m, x, gd):
        gd[0] = x[0] - 3
        return gd[0] ** 2 + x[1]  # whose slope GRAD leaves out, to hold x[1] fixed

    w = np.empty(39)
    flag = fmcg1(funct, lambda *a: [2 * a[3][0], 0], 2, 1, [0.0, 0.0], 1e-6, 1e-3, 9, w, 39, 6, 0)
    assert (flag, flag.uncounted, w[38]) == (0, 0, 0)


@pytest.mark.parametrize(
    ("fun", "x", "first", "eps", "allowed"),
    [
        (lambda x: -x, 0.0, -50.0, 0.0, 0.05),  # a thousandth of the first gradient
        (lambda x: -x, 0.0, 0.0, 0.2, 0.2),
        (lambda x: -x - 50 * x * x, 0.0, 0.0, 0.0, 0.1),  # the curvature times a step of 1e-3
        (lambda x: -100 - x - (x + 100) ** 2, -100.0, 0.0, 0.0, 0.2),  # which grows with x
    ],
)
@pytest.mark.parametrize("share", [0.9, 1.1, -0.9, -1.1])
def test_what_counts_as_gross(fun, x, first, eps, allowed, share):
    start, end = np.array([[x], [first]]), np.array([[x], [-1 + share * allowed]])
    assert is_grossly_wrong(lambda x: fun(x[0]), 0.0, eps, start, end) == (abs(share) > 1)


@pytest.mark.parametrize(
    "fun", [lambda x: abs(x[0]), lambda x: round(x[0], 3), lambda x: x[0] if x[0] >= 0 else np.nan]
)
def test_no_verdict_at_a_kink_on_a_stair_or_at_an_edge(fun):
    point = np.array([[0.0], [0.9]])
    assert not is_grossly_wrong(fun, 0.0, 1e-9, point, point)


def test_no_verdict_within_the_rounding_of_f():
    point = np.array([[0.0], [0.0]])  # F's last bit is 2^-33, and hides 0.01 from a step of 1e-8
    assert not is_grossly_wrong(lambda x: 0.01 * x[0] - 1e6, -1e6, 0.0, point, point)
    assert is_grossly_wrong(lambda x: 100 * x[0] - 1e6, -1e6, 0.0, point, point)
