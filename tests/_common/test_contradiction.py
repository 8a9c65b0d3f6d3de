"""Differences name a wrong entry of a gradient, cheaply, and never a right one."""

import numpy as np
import pytest
from support import spy

from fmcga._common.contradiction import find_contradiction
from fmcga.problems import available_problems, get_problem


def check(fun, x, g, tolerance=1e-6):
    return find_contradiction(fun, x, fun(x), g, tolerance)


@pytest.mark.parametrize("name", available_problems())
def test_a_right_gradient_passes_at_the_start_and_at_the_minimum(name):
    p = get_problem(name)
    assert [check(p.fun, x, p.jac(x), 1e-20) for x in (p.x0, p.x_min)] == [None, None]


@pytest.mark.parametrize(("n", "entry"), [(2, 1), (10, 0), (12, 11), (1000, 637), (3000, 1499)])
@pytest.mark.parametrize("factor", [-1, 0, 1.1])
def test_one_wrong_entry_is_found_in_few_calls(n, entry, factor):
    x, calls = np.linspace(1, 2, n), []
    g = np.cos(x)
    g[entry] *= factor
    found = check(spy(lambda x: np.sin(x).sum(), calls), x, g)
    assert found == (entry, g[entry], pytest.approx(np.cos(x[entry]), rel=1e-3))
    assert len(calls) < 40 * (2 + np.log2(n))


@pytest.mark.parametrize(
    ("given", "tolerance", "found"),
    [(-2.003, 0, True), (-2.001, 0, False), (-2.5, 0.4, True), (-2.5, 0.6, False)],
)
def test_what_counts_as_wrong(given, tolerance, found):
    assert bool(check(lambda x: x @ x, -np.ones(1), np.array([given]), tolerance)) == found


@pytest.mark.parametrize(
    "fun", [lambda x: abs(x[0] - 1), lambda x: 1e17 + np.sin(x[0]), lambda x: x[0] or np.nan]
)
def test_no_verdict_where_differences_cannot_tell(fun):
    assert check(fun, np.ones(1), np.ones(1)) is None


def test_an_x_whose_square_overflows():
    x = np.array([-1e170])
    assert check(np.sum, x, np.ones(1)) is None
    assert check(np.sum, x, np.zeros(1)) == (0, 0, pytest.approx(1, rel=1e-3))


def test_stop_iteration_is_neither_swallowed_nor_changed():
    x, calls = np.ones(2), []
    check(spy(lambda x: x @ x, calls), x, 2 * x)
    for budget in range(len(calls)):
        left = iter(range(budget))
        with pytest.raises(StopIteration):
            check(lambda x, left=left: 0 * next(left) + x @ x, x, 2 * x)
