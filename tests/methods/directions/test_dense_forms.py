"""Every direction of a run against the method's textbook form, with dense matrices.

Falling back to -g converges too, so that a wrong formula cannot be seen from the minimum alone.
Each reference is a generator that gets the history of a run, and yields for each later iteration
the direction and the reason for a restart.
"""

import itertools
from collections import Counter
from functools import partial

import numpy as np
import pytest
from hard import Case
from numpy.linalg import norm
from numpy.testing import assert_allclose
from support import quadratic, solve

from fmcga.methods.directions import lbfgs
from fmcga.methods.directions.bfgs import Bfgs
from fmcga.methods.directions.diagonal import Diagonal, Evidence, Pair, sample
from fmcga.methods.directions.scales import Start, variable_scales
from fmcga.methods.directions.step import Step
from fmcga.methods.engine.run import NOISE
from fmcga.methods.options import Options
from fmcga.problems import get_problem

PROBLEMS = ("wood", 4), ("p4", 4), ("nondia", 6), ("cosine", 5), ("p3", 3), ("beale", 2)


def update(h, s, y):
    """The BFGS update of an inverse Hessian."""
    v = np.eye(len(s)) - np.outer(y, s) / (s @ y)
    return v.T @ h @ v + np.outer(s, s) / (s @ y)


def fails_powell(g, y):
    return abs(g @ (g - y)) > 0.2 * g @ g


def follow(case, method, reference, **options):
    """Check a run. Return its records, each with the direction that the reference gives."""
    options = {"gtol": 1e-3, "maxiter": 25, "history": True} | options
    records = solve(case, method, **options).history
    points = np.array([case.x0, *(r.x for r in records)])
    gradients = np.array([case.jac(x) for x in points])
    steps, changes = np.diff(points, axis=0), np.diff(gradients, axis=0)
    expected = reference(zip(steps, changes, gradients[1:], strict=True))
    checked = []
    for record, s, (d, restart) in zip(records[1:], steps[1:], expected, strict=False):
        assert record.restart == restart
        assert_allclose(s / norm(s), d / norm(d), atol=1e-5)
        checked.append((record, s, d))
    return checked


def follow_many(method, reference, **options):
    """Check runs from several starts. Return how often each reason for a restart came up."""
    seen = Counter()
    for name, n in PROBLEMS:
        p = get_problem(name, n)
        for seed in range(4):
            case = Case(p.fun, p.jac, p.x0 + np.random.default_rng(seed).uniform(-0.5, 0.5, n))
            seen.update(r.restart for r, _, _ in follow(case, method, reference, **options))
    return seen


def conmin(history):
    count = None
    for s, y, g in history:
        reason = (
            "Powell's test" if fails_powell(g, y) else "cycle complete" if count == len(g) else None
        )
        if reason or count is None:
            h, count = update(np.eye(len(g)) * (s @ y) / (y @ y), s, y), 1
            yield -h @ g, reason
        else:
            count += 1
            yield -update(h, s, y) @ g, None


def test_conmin():
    assert len(follow_many("conmin", conmin)) == 3


def test_conmin_first_tries_the_step_that_would_repeat_the_last_decrease():
    fun, jac, _, _, x0 = quadratic(0)
    records = solve(Case(fun, jac, x0), "conmin", c2=0.01, history=True).history
    for earlier, last, record in zip(records[1:6], records[2:], records[3:], strict=False):
        assert record.restart is None
        assert record.trials[0][0] * record.slope == pytest.approx(2 * (last.f - earlier.f))


def scalcg(history):
    identity = None
    for s, y, g in history:
        reason = "Powell's test" if fails_powell(g, y) else None
        if reason or identity is None:
            identity, h = np.eye(len(g)) * (s @ s) / (s @ y), None
            yield -update(identity, s, y) @ g, reason
        else:
            h = update(identity, s, y) if h is None else h
            yield -update(h, s, y) @ g, None


def test_scalcg():
    assert len(follow_many("scalcg", scalcg)) == 2


def beale(history, powell):
    count = first = None
    for s, y, g in history:
        d, reason = -g + s * (g @ y) / (s @ y), None
        if powell and fails_powell(g, y):
            reason = "Powell's test"
        elif count == len(g):
            reason = "cycle complete"
        elif count is not None:
            longer = d + first[0] * (g @ first[1]) / (first[0] @ first[1])
            if 0.8 <= -(g @ longer) / (g @ g) <= 1.2:
                count += 1
                yield longer, None
                continue
            reason = "not downhill"
        first, count = (s, y), 1
        if g @ d >= 0:
            return  # the loop's own restart follows
        yield d, reason


def test_beale():
    assert len(follow_many("beale", partial(beale, powell=True))) >= 3
    seen = follow_many("beale", partial(beale, powell=False), powell_restart=False, c2=0.3)
    assert seen["not downhill"] > 20 and seen["cycle complete"] and seen[None]


def opcg(history, matrix, test, c1):
    count, along = 0, None
    for s, y, g in history:
        if count == 0:
            first, g0, h, z, w, before = s, g - y, np.eye(len(g)), 0, 0, None
            p0 = -g0 if along is None else along
            if matrix:
                h = h - np.outer(g0, g0) / (g0 @ g0) - np.outer(p0, p0) / (p0 @ g0)
        count += 1
        z, w = z + s * (g @ s) / (y @ s), w + y * (g @ s) / (y @ s)
        d = -h @ y + s * (y @ h @ y) / (s @ y)
        if before is not None:
            d += before[0] * (y @ h @ before[1]) / (before[0] @ before[1])
        lost = (first @ h @ y) ** 2 > (first @ h @ first) * (y @ h @ y) / 5
        tests = {
            "not downhill": -d @ g <= c1 * norm(d) * norm(g),
            "model exhausted": norm(g - w) <= c1 * norm(g),
            "direction vanished": norm(d) <= c1 * norm(g),
            "cycle complete": count > len(g),
            "conjugacy lost": test and count > 1 and lost,
        }
        reason, before = next((name for name, holds in tests.items() if holds), None), (s, y)
        if reason:
            count, along = 0, z if -z @ g > c1 * norm(z) * norm(g) else None
            d = -g if along is None else z
        yield d, reason


@pytest.mark.parametrize(
    ("method", "matrix", "test"),
    [
        ("opcg1", True, True),
        ("opcg2", False, True),
        ("opcg3", True, False),
        ("opcg4", False, False),
    ],
)
def test_opcg(method, matrix, test):
    seen = Counter()
    for c1 in 0.001, 0.3:
        seen += follow_many(
            method, partial(opcg, matrix=matrix, test=test, c1=c1), kappa=c1, maxiter=15
        )
    assert seen["model exhausted"] and seen["not downhill"] and bool(seen["conjugacy lost"]) == test


def algorithm_6_1(history, matrix, c1=1e-3):
    """Steps 5 to 15 as the paper prints them, with the true length of each direction."""

    def begin(g, p):
        h = np.eye(len(g))
        h -= matrix * (np.outer(g, g) / (g @ g) + np.outer(p, p) / (p @ g))
        return {"h": h, "ph": p, "z": 0, "w": 0, "k": 0, "before": None}

    def is_downhill(d, g):
        return -d @ g > c1 * norm(d) * norm(g)

    def steps_5_to_7(cycle, s, t, y, g):
        h, ph, theta_less_1 = cycle["h"], cycle["ph"], -(g @ s) / (y @ t)
        cycle |= {"z": cycle["z"] + theta_less_1 * t, "w": cycle["w"] + theta_less_1 * y}
        d = -h @ y + t * (y @ h @ y) / (y @ h @ t)
        if cycle["before"]:
            t2, y1 = cycle["before"]
            d += t2 * (y @ h @ y1) / (y1 @ h @ t2)
        cycle |= {"k": cycle["k"] + 1, "before": (t, y)}
        tests = {
            "not downhill": not is_downhill(d, g),
            "model exhausted": norm(g - cycle["w"]) <= c1 * norm(g),
            "direction vanished": norm(d) <= c1 * norm(g),
            "cycle complete": cycle["k"] > len(g),
            "conjugacy lost": cycle["k"] > 1
            and (ph @ h @ y) ** 2 > (ph @ h @ ph) * (y @ h @ y) / 5,
        }
        return d, next((name for name, holds in tests.items() if holds), None)

    t = None
    for s, y, g in history:
        if t is None:
            t, cycle = y - g, begin(g - y, y - g)
        d, reason = steps_5_to_7(cycle, s, t, y, g)
        if reason and is_downhill(cycle["z"], g):
            d, cycle = cycle["z"], begin(g, cycle["z"])
        elif reason:
            cycle = begin(g, t)
            d, again = steps_5_to_7(cycle, s, t, y, g)
            if again or not is_downhill(t, g):
                d, cycle = -g, begin(g, -g)
        t = d
        yield d, reason


@pytest.mark.parametrize(("method", "matrix"), [("opcg1", True), ("opcg2", False)])
def test_opcg_as_published(method, matrix):
    seen = follow_many(method, partial(algorithm_6_1, matrix=matrix), published=True, maxiter=10)
    assert seen["conjugacy lost"] > 10 and seen[None] > 10


def test_frcg_as_published_has_no_periodic_restart():
    for published in True, False:
        records = solve(get_problem("p5"), "frcg", published=published, history=True).history
        assert any(r.restart == "cycle complete" for r in records) != published


def limited(history, memory, cycle=None, h0=None):
    """`memory(k)` is the number of steps that are kept after the k-th."""
    pairs = []
    for s, y, g in history:
        pairs.append((s, y))
        if len(pairs) == cycle:
            pairs = []
            yield -g, "cycle complete"
            continue
        h = np.eye(len(g)) if h0 is None else h0(pairs)
        h = h * (s @ y) / (y @ h @ y)
        for pair in pairs[-memory(len(pairs)) :]:
            h = update(h, *pair)
        yield -h @ g, None


@pytest.fixture
def no_diagonal(monkeypatch):
    monkeypatch.setattr(lbfgs.Evidence, "favours_diagonal", lambda self, pair: False)


@pytest.mark.parametrize(("memory", "kept"), [(1, 1), (2, 2), (5, 5), (None, 100)])
def test_lbfgs(memory, kept, no_diagonal):
    reference = partial(limited, memory=lambda k: kept)
    assert follow_many("lbfgs", reference, memory=memory)[None] > 200


def test_lbfgs_restarts_as_told(no_diagonal):
    assert follow_many(
        "lbfgs", partial(limited, memory=lambda k: 3, cycle=7), memory=3, restart_every=7
    )["cycle complete"]


def test_the_memory_of_lbfgs_grows_with_the_run(no_diagonal, monkeypatch):
    monkeypatch.setattr(lbfgs, "CHEAP", 0)
    assert follow_many("lbfgs", partial(limited, memory=lambda k: 2 + (k - 1) // 8))[None] > 200


def test_the_memory_of_lbfgs_by_n():
    sizes = [lbfgs.Lbfgs(n, lbfgs.Options()) for n in (100, 1000, 10**4, 10**6, 2 * 10**6)]
    assert [(d.least, d.most) for d in sizes] == [(100, 100), (32, 32), (3, 20), (2, 4), (2, 2)]


def learnt(pairs):
    """The diagonal as the docs define it."""
    (s, y), n = pairs[0], len(pairs[0][0])
    unit = (y @ y) / (s @ y)
    steps = 1e-4 / n / unit + sum(k**5 * s * s / (s @ y) for k, (s, y) in enumerate(pairs, 1))
    changes = 1e-4 / n * unit + sum(k**5 * y * y / (s @ y) for k, (s, y) in enumerate(pairs, 1))
    return np.diag(np.sqrt(steps / changes))


def test_lbfgs_on_a_diagonal(monkeypatch):
    monkeypatch.setattr(lbfgs.Evidence, "favours_diagonal", lambda self, pair: pair.k >= 3)

    def h0(pairs):
        return learnt(pairs) if len(pairs) >= 3 else np.eye(len(pairs[0][0]))

    assert follow_many("lbfgs", partial(limited, memory=lambda k: 3, h0=h0), memory=3)[None] > 200


def test_the_diagonal_is_exact_on_a_separable_quadratic():
    rng = np.random.default_rng(0)
    curvature, s = np.geomspace(1, 1e3, 40_000), rng.uniform(1, 2, 40_000)
    y, v = curvature * s, np.ones(40_000)
    diagonal = Diagonal(Pair(100, 0.5, 2 * s, y, s @ y))
    assert diagonal.apply(v, y) == pytest.approx(s @ y)
    assert_allclose(v * curvature, 1, rtol=1e-6)


def test_the_diagonal_is_used_only_where_the_variables_are_scaled_unlike():
    fun, jac, _, _, x0 = quadratic(0, n=200, condition=100.0)
    alike = Case(fun, jac, x0)
    assert len(follow(alike, "lbfgs", partial(limited, memory=lambda k: 100))) > 20
    units = np.geomspace(1e-3, 1e3, 200)
    unlike = Case(lambda x: fun(units * x), lambda x: units * jac(units * x), x0 / units, 1e-5)
    assert solve(unlike, maxiter=400).success
    assert solve(unlike, maxiter=400, preconditioner=np.positive).status == 1


def test_the_evidence_is_the_log_of_the_misfits_averaged_over_five_steps():
    rng, evidence, pairs, gain = np.random.default_rng(0), Evidence(), [], 0.0
    verdicts = []
    for k in range(1, 12):
        s = rng.normal(size=6) / np.geomspace(1, 30, 6)
        y = np.geomspace(1, 900, 6) * s
        if pairs:
            h = learnt(pairs)
            gain += (
                np.log((s @ s) * (y @ y) / (s @ np.linalg.solve(h, s)) / (y @ h @ y)) - gain
            ) / 5
        pairs.append((s, y))
        verdicts.append(evidence.favours_diagonal(Pair(k, 0.5, 2 * s, y, s @ y)))
        assert evidence.gain == pytest.approx(gain) and verdicts[-1] == (gain > np.log(2))
    assert verdicts[-1] and not verdicts[0]


@pytest.mark.parametrize("place", [0, 7, 1234, 49_999])
def test_the_sample_is_even_and_meets_a_variable_that_stands_out(place):
    y = np.random.default_rng(0).normal(size=50_000)
    y[place] = -9.0
    drawn = sample(y)
    assert place in drawn and 1050 < len(drawn) <= 1100
    assert np.bincount(drawn % 7).min() > 120 and np.bincount(drawn // 10_000).min() > 200


def test_the_order_of_the_variables_does_not_matter():
    d = np.ones(7000)
    d[::7] = 10 ** np.random.default_rng(0).uniform(0, 4, 1000)
    for order in d, np.roll(d, 3), np.sort(d):
        assert (
            solve(Case(lambda x, d=order: x @ (d * x) / 2, order.__mul__, np.ones(7000))).nit < 30
        )


def dense(history, h):
    for k, (s, y, g) in enumerate(history):
        ratio = s @ np.linalg.solve(h, s) / (s @ y)
        h = update(h * (max(1.0, ratio) ** 0.75 if k else (s @ y) / (y @ h @ y)), s, y)
        yield -h @ g, None


@pytest.mark.parametrize("name", ["rosenbrock", "cosine", "dixmaang"])
def test_bfgs(name):
    p = get_problem(name, 12)
    x0 = p.x0 + np.random.default_rng(0).uniform(-0.3, 0.3, 12)
    scales = variable_scales(Start(x0, p.fun(x0), p.jac(x0), 0.0, p.fun, np.inf))
    checked = follow(Case(p.fun, p.jac, x0), "bfgs", partial(dense, h=np.diag(scales**2)))
    assert len(checked) > 8
    for record, s, d in checked:  # its length too, since the first trial depends on it
        assert norm(s) / record.step == pytest.approx(norm(d))


def test_bfgs_first_tries_at_most_three_times_the_last_step_or_three_scales():
    seen = Counter()
    for (name, n), seed, c2 in itertools.product(PROBLEMS, range(10), [0.9, 0.1]):
        p = get_problem(name, n)
        case = Case(p.fun, p.jac, p.x0 + np.random.default_rng(seed).uniform(-0.5, 0.5, n))
        f, g = case.fun(case.x0), case.jac(case.x0)
        scales = variable_scales(Start(case.x0, f, g, NOISE * abs(f), case.fun, np.inf))
        records = solve(case, "bfgs", gtol=1e-3, maxiter=15, c2=c2, history=True).history
        lengths = norm(np.diff([case.x0, *(r.x for r in records)], axis=0) / scales, axis=1)
        for record, last, length in zip(records[1:], lengths, lengths[1:], strict=False):
            if record.direction == "conjugate":
                trials = {"one": 1, "limit": 3 * max(last, 1) * record.step / length}
                least = min(trials, key=trials.get)
                assert record.trials[0][0] == pytest.approx(trials[least])
                seen[least, last > 1] += 1
                seen["extended"] += least == "limit" and record.step > record.trials[0][0]
    assert len(+seen) == 5  # each trial after a long step and after a short one, and an extension


def test_bfgs_can_land_exactly_on_the_minimum():
    bfgs, g = Bfgs(1, Options()), np.array([2.0])
    heading = bfgs.start(Start(np.ones(1), 1.0, g, 0.0, np.sum, 0.0), None)
    step = Step(1.0, heading.d, 1.0, 0.0, g, 0 * g, heading.slope, 0.0, None)
    heading = bfgs.conjugate(step)
    assert (list(heading.d), heading.trial) == ([0], 1)


def test_bfgs_first_tries_a_part_of_the_newton_steps_along_the_axes():
    fun, jac, a, _, x0 = quadratic(0, n=5, condition=1e3)
    (record,) = solve(Case(fun, jac, x0), "bfgs", maxiter=1, history=True).history
    tried = (record.x - x0) * record.trials[0][0] / record.step
    assert_allclose(tried, -0.3 * jac(x0) / a.diagonal(), rtol=1e-5)


def test_a_periodic_restart_of_bfgs_first_tries_the_last_length():
    case = Case(lambda x: (x**4).sum(), lambda x: 4 * x**3, np.array([3.0, -3.0, 1.0]))
    first, second, third = solve(case, "bfgs", maxiter=3, restart_every=2, history=True).history
    scales = variable_scales(Start(case.x0, case.fun(case.x0), case.jac(case.x0), 0, case.fun, 99))
    tried = (third.x - second.x) * third.trials[0][0] / third.step
    assert third.restart == "cycle complete"
    assert norm(tried / scales) == pytest.approx(norm((second.x - first.x) / scales))
