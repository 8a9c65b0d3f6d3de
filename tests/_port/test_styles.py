"""Every correct way to write a program gives the same run, and the same calls."""

import functools
import math

import numpy as np
import pytest
from support import RUNS, floats

from fmcga import fmcg1


def nondia_gradient(x, r):
    g = np.concatenate([[20 * r[1:].sum()], -40 * x[1:] * r[1:]])
    g[1] -= 6 * r[0]
    return g


# F = r.r. Each has n, the residuals r(x), and the gradient from x and r.
PROBLEMS = {
    "nondia": (
        10,
        lambda x: np.concatenate([3 * (1 - x[1:2]), 10 * (x[0] - x[1:] ** 2)]),
        nondia_gradient,
    ),
    "valley": (
        2,
        lambda x: np.concatenate([10 * (x[1:] - x[:1] ** 2), 1 - x[:1]]),
        lambda x, r: [-40 * x[0] * r[0] - 2 * r[1], 20 * r[0]],
    ),
    "no zero": (3, lambda x: 2 + (x - 1) ** 2, lambda x, r: 4 * (x - 1) * r),  # ends in rounding
    "kinks": (2, lambda x: 1 + abs(x - 0.3), lambda x, r: 2 * r * np.sign(x - 0.3)),
}


def styles(n, residuals, gradient):
    """Return FUNCT, GRAD and M for each style."""
    common = {}

    def alone(n, m, x, gd):
        return residuals(x) @ residuals(x)

    def afresh(n, m, x, gd, g):
        return gradient(x, residuals(x))

    def shares(n, m, x, gd):
        common["x"], common["r"] = x.copy(), residuals(x)
        gd[:] = common["r"][:m]
        return common["r"] @ common["r"]

    def reads(n, m, x, gd, g):
        g[:] = gradient(x, np.concatenate([gd, common["r"][m:]]))

    def cached(n, m, x, gd, g):
        return gradient(x, common["r"] if (common["x"] == x).all() else residuals(x))

    def uses_up(n, m, x, gd, g):
        g[:], gd[:] = gradient(x, gd), math.nan

    def penalised(n, m, x, gd):
        gd[0] = -1.0 * (x @ x > 1e30)
        return alone(n, m, x, gd) + gd[0]

    def flagged(n, m, x, gd, g):
        return x if gd[0] or int(gd[0]) else afresh(n, m, x, gd, g)

    def weighted(n, m, x, gd):
        gd *= 10.0
        return alone(n, m, x, gd) + gd[0]

    def reshaped(n, m, x, gd):
        gd = gd.reshape(1, m)
        return alone(n, m, x, gd) + gd[0, 0]

    def own_gd(n, m, x, gd):
        gd = residuals(x)
        return gd @ gd

    def own_gd_again(n, m, x, gd, g):
        gd = residuals(x)
        g[:] = gradient(x, gd)

    def waits(n, m, x, gd, g):
        while gd[0] > 1:
            gd[0] /= 2
        return gradient(x, residuals(x))

    return {
        "no GD": (alone, afresh, 0),
        "a dummy GD": (alone, afresh, 1),
        "GD": (shares, reads, n),
        "COMMON": (shares, reads, 0),
        "GD and COMMON": (shares, reads, n // 2),
        "a cache": (shares, cached, 0),
        "GD as scratch": (shares, uses_up, n),
        "an idle penalty": (penalised, flagged, 1),
        "a flag that is never set": (alone, flagged, 1),
        "a loop on an entry": (alone, waits, 1),
        "an idle penalty that is weighted": (weighted, flagged, 1),
        "an idle penalty that is reshaped": (reshaped, flagged, 1),
        "a dummy whose name FUNCT uses": (own_gd, afresh, 1),
        "a dummy whose name both use": (own_gd, own_gd_again, 1),
    }


def run(funct, grad, m, x0, eps, iterm, arithmetic="double"):
    """Return all that must not depend on the style, having checked the contract and the counts."""
    calls, records = [], []

    @functools.wraps(funct)  # so that it is the program that is read, and not the spy
    def spy_funct(n, m, x, gd):
        if not calls:
            assert not gd.any() and not np.signbit(np.array(gd, float)).any()
        calls.append(("funct", *map(float, x)))
        return funct(n, m, x, gd)

    @functools.wraps(grad)
    def spy_grad(n, m, x, gd, g):
        assert calls[-1] == ("funct", *x)
        calls.append(("grad", *map(float, x)))
        return grad(n, m, x, gd, g)

    x, n = x0.copy(), len(x0)
    w, extras = np.full(19 * n + m, -1.0), {"arithmetic": arithmetic, "monitor": records.append}
    flag = fmcg1(spy_funct, spy_grad, n, m, x, eps, 1e-3, iterm, w, len(w), 6, 0, **extras)
    assert flag.nf + flag.ng == len(calls)
    assert flag.ng == [call[0] for call in calls].count("grad") == flag.iterations + 1
    path = tuple((r.x.tobytes(), r.nf, r.uncounted) for r in records)
    answer = flag.message, x.tobytes(), flag.g.tobytes()
    return int(flag), flag.iterations, flag.efe, answer, path, tuple(calls)


def test_nondia_has_the_reports_counts_in_every_style():
    report = RUNS[2]
    x0 = floats(report["start"]["x"])
    for style in styles(*PROBLEMS["nondia"]).values():
        assert run(*style, x0, 1e-4, 80)[:3] == (0, report["iterations"], report["efe"])


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize(
    ("arithmetic", "starts", "limits"), [("double", 3, (0, 1, 2, 5, 60)), ("cdc170", 1, (1, 4))]
)
def test_the_run_does_not_depend_on_the_style(name, arithmetic, starts, limits):
    ways = styles(*PROBLEMS[name]).values()
    for x0 in np.random.default_rng(0).uniform(-2, 2, (starts, PROBLEMS[name][0])):
        for iterm in limits:
            assert len({run(*way, x0, 1e-12, iterm, arithmetic) for way in ways}) == 1


@pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
@pytest.mark.parametrize("name", ["valley", "no zero"])
def test_a_start_at_the_minimum_in_every_style(name, arithmetic):
    x = np.ones(PROBLEMS[name][0])
    for way in styles(*PROBLEMS[name]).values():
        *counts, _, _, calls = run(*way, x, 1e-6, 9, arithmetic)
        assert counts == [0, 0, 1 + len(x)] and calls == (("funct", *x), ("grad", *x))
