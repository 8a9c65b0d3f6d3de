"""check_gradient confirms, refutes, or says that it cannot tell."""

import numpy as np
import pytest
from hard import SOLVABLE, ZERO, C, bowl, bowl_jac
from numpy.testing import assert_allclose
from support import example

from fmcga import check_gradient


@pytest.mark.parametrize("name", [name for name in SOLVABLE if name != "plus 1e20"])
def test_check_gradient_accepts_a_right_one(name):
    assert check_gradient(*SOLVABLE[name][:3])


def test_check_gradient_names_the_wrong_components():
    check = check_gradient(lambda x: (bowl(x), bowl_jac(x) * [1, 1.001, 1, np.nan]), True, ZERO)
    assert not check and check.bad == [1, 3] and "[1] is 50.05," in str(check)
    assert_allclose(check.estimated, bowl_jac(ZERO))


@pytest.mark.parametrize("factor", [1, -1, 0, 2, 1.001])
@pytest.mark.parametrize(
    ("fun", "jac", "x"),
    [
        (
            lambda x: -np.exp(-((x - 1e6) ** 2)),
            lambda x: 2 * (x - 1e6) * np.exp(-((x - 1e6) ** 2)),
            1e6 + 0.5,
        ),
        (lambda x: np.exp(-1e-5 / x), lambda x: 1e-5 / x**2 * np.exp(-1e-5 / x), 1.5e-5),
        (lambda x: np.sin(1e9 * x), lambda x: 1e9 * np.cos(1e9 * x), 1.0),
        (lambda x: np.log(x), lambda x: 1 / x, 1e12),
        (lambda x: np.exp(x), np.exp, 1e-200),
    ],
)
def test_any_scale(fun, jac, x, factor):
    check = check_gradient(fun, lambda x: factor * jac(x), [x])
    assert (check.bad, check.unsure) == ([] if factor == 1 else [0], [])


def test_at_a_minimum_and_with_an_unused_variable():
    assert check_gradient(bowl, bowl_jac, C)
    assert check_gradient(lambda x: 1 + x[0] ** 2, lambda x: [2 * x[0], 0], [1, 1])


@pytest.mark.parametrize("fun", [lambda x: 1e17 + np.sin(x[0]), lambda x: abs(x[0] - 1)])
def test_it_may_be_unable_to_tell(fun):
    check = check_gradient(fun, np.cos, [1.0])
    assert not check and (check.bad, check.unsure) == ([], [0]) and "cannot tell" in str(check)


def test_a_legacy_funct_and_grad():
    brent = example("brent")
    assert check_gradient(brent.funct, brent.grad, [0.3, 0.7], m=4)

    def half_done(n, m, x, gd, g):
        g[0] = 32 * gd[0] + 2 * gd[3] * (3 + 2 * gd[1] * (x[0] - 2) + gd[2])

    assert check_gradient(brent.funct, half_done, [0.3, 0.7], m=4).bad == [1]
    with pytest.raises(TypeError, match=r"funct\(n, m, x, gd\)"):
        check_gradient(bowl, bowl_jac, ZERO, m=0)


def test_a_fast_wave_is_not_taken_for_a_slow_one():
    for k in 10 ** np.random.default_rng(0).uniform(3, 10, 100):
        assert not check_gradient(
            lambda x, k: np.sin(k * x), lambda x, k: k * np.cos(k * x), [1], k
        ).bad


@pytest.mark.parametrize(("given", "bad"), [(-2.3, [0]), (-2.1, []), (-1.9, []), (-1.7, [0])])
def test_rtol(given, bad):
    assert check_gradient(lambda x: x @ x, lambda x: [given], [-1], rtol=0.1).bad == bad
