"""The eleven steps, against what the mathematics promises and on scripted gradients."""

import itertools
import sys
import tracemalloc
from collections import Counter

import numpy as np
import pytest
from hard import bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal
from support import RUNS, arguments, cosines, port, quadratic

from fmcga import fmcg1, lserch
from fmcga._common.reasons import Reason
from fmcga._port.line import Search
from fmcga.problems import get_problem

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
        return Search(step, line(step), [(step, 0.0)], None)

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
    assert flag == 0 and flag.uncounted
    assert peak <= 8 * n * 1.1


def expected_turns(points, gradients, c1):
    """From a run's points, what should follow each iteration: (restart, direction, its name).

    Everything is in terms of the steps s, since the length of a direction cancels.
    """
    norm, j = np.linalg.norm, 0
    steps, changes = np.diff(points, axis=0), np.diff(gradients, axis=0)
    for k, (s, y, g) in enumerate(zip(steps, changes, gradients[1:], strict=True)):
        if j == 0:
            h, z, w = s, 0.0, 0.0
        j += 1
        z, w = z + s * (g @ s) / (y @ s), w + y * (g @ s) / (y @ s)
        q = -y + s * (y @ y) / (y @ s)
        if j > 1:
            q += steps[k - 1] * (y @ changes[k - 1]) / (changes[k - 1] @ steps[k - 1])
        tests = {
            "not downhill": -q @ g / (norm(q) * norm(g)) <= c1,
            "model exhausted": norm(g - w) / norm(g) <= c1,
            "direction vanished": norm(q) / norm(g) <= c1,
            "conjugacy lost": j > 1 and (h @ y / (norm(h) * norm(y))) ** 2 > 1 / 5,
            "cycle complete": j == len(g) + 1,
        }
        restart = next((name for name, holds in tests.items() if holds), None)
        if restart is None:
            yield None, q, "conjugate"
        else:
            j, downhill = 0, -z @ g / (norm(z) * norm(g)) > c1
            yield (restart, z, "correction") if downhill else (restart, -g, "steepest")


def test_every_turn_follows_the_report():
    seen = Counter()
    for name, n in ("p4", 4), ("wood", 4), ("nondia", 5), ("beale", 2), ("p3", 3), ("cosine", 3):
        p = get_problem(name, n)
        for seed, c1 in itertools.product(range(6), (0.001, 0.05, 0.2, 0.5)):
            x0, records = p.x0 + np.random.default_rng(seed).uniform(-0.5, 0.5, n), []
            port(p.fun, p.jac, x0, 1e-3, 30, c1, monitor=records.append)
            points = np.array([x0, *(r.x for r in records)])
            gradients = np.array([p.jac(x) for x in points])
            turns = expected_turns(points, gradients, c1)
            for r, s, (restart, d, kind) in zip(records[1:], np.diff(points[1:], axis=0), turns):  # noqa: B905
                assert (r.restart, r.direction) == (restart, kind)
                assert_allclose(s, r.step * d, atol=1e-5 * np.linalg.norm(s))
                seen.update([restart, kind])
    assert len(seen) == 9, seen  # five reasons, no restart, and three kinds of direction


def scripted(monkeypatch, gradients, corrected=0.0, c1=0.25, eps=1e-3, steps=(), drop=1.0):
    """Run on given gradients, with searches that take the step 1 and lower F from 10 by `drop`."""
    gradients, steps, records = iter(gradients), iter(steps), []

    def search(line, f, slope, **options):
        if next(steps, 1):
            return Search(1.0, f - drop, [(1.0, f - drop)], None)
        return Search(0.0, f, [], Reason.ROUNDING)

    monkeypatch.setattr(sys.modules["fmcga.fmcg2"], "lserch", search)
    flag, x = port(
        lambda x: corrected if records else 10.0,
        lambda x: next(gradients, [0.0, 0.0]),
        [0.0, 0.0],
        eps,
        9,
        c1,
        monitor=records.append,
    )
    return flag, x, records


@pytest.mark.parametrize(
    ("corrected", "drop", "kept"),
    [
        (8.0, 1.0, True),
        (9.0, 1.0, True),
        (1.0 + 2.0**-49, 9.0, True),  # |g| |x| 2^-47 is 1.5 times this rise
        (1.0 + 2.0**-48, 9.0, False),
        (10.0 + 2.0**-49, 0.0, False),  # as small a rise, but above the start
        (np.nan, 1.0, False),
        (-np.inf, 1.0, False),
    ],
)
def test_the_final_correction_must_not_raise_f(monkeypatch, corrected, drop, kept):
    gradients = [[-1.0, 0.0], [-0.375, 0.0]]
    flag, x, _ = scripted(monkeypatch, gradients, corrected, eps=0.5, drop=drop)
    ending = flag, flag.f, x[0], flag.g[0]
    assert ending == ((0, corrected, 1.6, 0) if kept else (0, 10 - drop, 1, -0.375))


def test_the_final_correction_must_not_lose_the_accuracy(monkeypatch):
    flag, x, (record,) = scripted(monkeypatch, [[-1.0, 0.0], [-0.5, 0.5]], eps=0.9)
    assert list(record.g_star) == [0, 1]
    assert (flag, flag.f, list(x), list(flag.g)) == (0, 9, [1, 0], [-0.5, 0.5])


def test_a_zero_denominator(monkeypatch):
    flag, _, records = scripted(monkeypatch, [[-1.0, 0.0], [-1.0, 1.0]])
    assert (records[1].restart, records[1].direction) == ("zero denominator", "steepest")
    flag, _, _ = scripted(monkeypatch, [[-1.0, 0.0], [-1.0, 0.0]], eps=1.0)
    assert flag == 0 and flag.iterations == 2  # |g| = eps is not below eps


def test_f_is_not_called_at_a_correction_that_is_not_finite(monkeypatch):
    monkeypatch.setattr(sys.modules["fmcga.fmcg2"], "value", lambda *vectors: np.nan)
    flag, x, _ = scripted(monkeypatch, [[-1.0, 0.0]])
    assert (flag, flag.nf, list(x)) == (0, 1, [1, 0])


def test_a_failed_search_is_tried_again_along_minus_g_only(monkeypatch):
    gradients = [[-1.0, 0.0], [-0.5, -1.0], [-1.0, -1.0]]
    _, _, (_, second, third, *_) = scripted(monkeypatch, gradients, c1=0.01, steps=[1, 1, 0, 1])
    assert second.z @ gradients[2] < -0.9 * np.linalg.norm(second.z) * second.gnorm  # downhill
    assert (third.restart, third.direction) == ("search failed", "steepest")
    assert list(third.x - second.x) == [1, 1]
    flag, x, _ = scripted(monkeypatch, gradients, c1=0.01, steps=[1, 1, 0, 0])
    assert (flag, flag.iterations, flag.f, list(x)) == (2, 2, 8, list(second.x))


def test_an_offset_that_cannot_change_f_has_unit_length():
    records = []
    port(lambda x: x @ x - 25, lambda x: 2 * x, [3.0, 4.0], monitor=records.append)
    assert records[0].trials[0][0] == 0.1
