"""What the mathematics promises, on seeded random problems."""

import sys
import tracemalloc

import numpy as np
import pytest
from hard import bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal
from support import RUNS, arguments, cosines, port, quadratic

from fmcga import anorm, bnorm, fmcg1, lserch, value

seeds = pytest.mark.parametrize("seed", range(20))


@seeds
def test_quadratic_termination(seed):
    n = 1 + seed % 12
    fun, jac, a, b, x0 = quadratic(seed, n, condition=10.0)
    flag, x = port(fun, jac, x0, eps=1e-6)
    assert flag == 0 and flag.iterations <= n
    assert_allclose(x, np.linalg.solve(a, b), atol=1e-6)


@seeds
def test_directions_stay_conjugate_under_inexact_steps(seed, monkeypatch):
    fun, jac, a, _, x0 = quadratic(seed, n=6, condition=200.0)
    rng = np.random.default_rng(seed)

    def sloppy(line, f, slope, **options):
        step = lserch(line, f, slope, **options).step * rng.uniform(0.9, 1.1)
        return step, line(step), [(step, 0.0)], None

    monkeypatch.setattr(sys.modules["fmcga.fmcg2"], "lserch", sloppy)
    records = []
    port(fun, jac, x0, iterm=5, monitor=records.append)
    cycle = next((i for i, r in enumerate(records) if r.restart), len(records))
    steps = np.diff([x0] + [r.x for r in records[:cycle]], axis=0)
    assert len(steps) >= 3
    assert cosines(steps, a) < 1e-8


@seeds
def test_f_never_rises(seed):
    rng = np.random.default_rng(seed)
    x0, ripple = rng.normal(size=4) * 5, rng.uniform(0, 50)
    records = []

    def fun(x):
        return bowl(x) + ripple * np.sin(3 * x).sum()

    flag, _ = port(
        fun, lambda x: bowl_jac(x) + 3 * ripple * np.cos(3 * x), x0, 1e-4, monitor=records.append
    )
    assert flag == 0
    assert (np.diff([fun(x0), *(r.f for r in records), flag.f]) <= 0).all()


@pytest.mark.parametrize("fill", [np.nan, np.inf, 1e308, *range(3)])
def test_the_contents_of_w_do_not_matter(fill):
    w = np.random.default_rng(fill).normal(size=200) if fill in range(3) else np.full(200, fill)
    clean, dirty = arguments(RUNS[2], w=np.zeros(200)), arguments(RUNS[2], w=w)
    assert_array_equal(fmcg1(**clean).g, fmcg1(**dirty).g)
    assert_array_equal(clean["x"], dirty["x"])


def test_a_million_variables_live_in_w():
    n = m = 1_000_000
    x, w = np.linspace(1.0, 2.0, n), np.empty(19 * n + m)

    def funct(n, m, x, gd):
        np.multiply(x, x, gd)
        return gd @ gd + x @ x

    def grad(n, m, x, gd, g):
        np.multiply(gd, 4.0, g)
        g += 2.0
        g *= x

    tracemalloc.start()
    flag = fmcg1(funct, grad, n, m, x, 1e-6, 1e-3, 100, w, len(w), 6, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert flag == 0 and flag.nf > 2 * flag.iterations + 2  # some searches kept a GD
    assert peak <= 8 * (2 * n + m)


def test_inner_products():
    assert anorm([3, 4]) == 5.0 and bnorm([1, 2], [3, 4]) == 11.0
    assert value([1, 2], [3, 4], [1, 0], [2, 5]) == 5.5
    assert np.isnan(value([1], [1], [0], [1]))
    for size in 1e-200, 1e200:
        assert anorm([3 * size, 4 * size]) == pytest.approx(5 * size, abs=0)


def test_search_is_exact_on_a_parabola():
    step, f, trials, failure = lserch(lambda a: (a - 3) ** 2 + 1, 10.0, -6.0)
    assert (step, f, failure) == (3.0, 1.0, None)
    assert [a for a, _ in trials] == [1.0, 3.0]


def test_search_halves_until_armijo_holds():
    # F(1) gives b = 5; F is 1 - a + a*a/10 up to a = 1.5 and high beyond it.
    search = lserch(lambda a: 1 - a + a * a / 10 if a < 1.5 else 9.0, 1.0, -1.0)
    assert [a for a, _ in search.trials] == pytest.approx([1, 5, 2.5, 1.25])
    assert search.step == pytest.approx(1.25)


def test_search_refuses_an_uphill_slope():
    with pytest.raises(ValueError, match="negative slope"):
        lserch(abs, 0.0, 1.0)
