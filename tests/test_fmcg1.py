"""The six runs of the 1984 report, against its printed figures."""

import re
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import RUN_IDS, RUNS, arguments, example, floats

from fmcga import FINAL_BUILD, fmcg1
from fmcga._common.formats import e_format, scaled_format

each_run = pytest.mark.parametrize("run", RUNS, ids=RUN_IDS)
each_arithmetic = pytest.mark.parametrize("arithmetic", ["double", "cdc170"])


def differing(run, flag, x):
    """The printed numbers that do not come out digit for digit, with what comes out."""
    printed = run["solution"]
    pairs = {"F": (printed["f"], scaled_format(flag.f))}
    for name, vector in ("x", x), ("g", flag.g):
        for i, (text, entry) in enumerate(zip(printed[name], vector, strict=True), start=1):
            pairs[f"{name}{i}"] = text, e_format(entry)
    return {name: ours.strip() for name, (text, ours) in pairs.items() if ours.strip() != text}


@each_run
@each_arithmetic
def test_figures(run, arithmetic):
    args = arguments(run, arithmetic=arithmetic)
    flag = fmcg1(**args)
    printed = run["solution"]
    assert (flag, flag.iterations, flag.efe) == (run["iflag"], run["iterations"], run["efe"])
    assert_allclose(args["x"], floats(printed["x"]), rtol=1e-4, atol=1e-7 * (run["m"] < run["n"]))
    if run["problem"] != "tridia":  # which ends in rounding noise
        assert_allclose(flag.g, floats(printed["g"]), rtol=1e-4)
        assert_allclose(flag.f, float(printed["f"]), rtol=1e-4)


@each_run
def test_the_cdc_arithmetic_gives_the_printed_digits(run):
    args = arguments(run, arithmetic="cdc170")
    wrong = differing(run, fmcg1(**args), args["x"])
    # NONDIA's is open, and the last digits of EXP2's two depend on the machine's EXP.
    for name in {"nondia": ["g1"], "exp2": ["F", "g2"]}.get(run["problem"], []):
        wrong.pop(name, None)
    assert wrong == run.get("misread", {})


@pytest.mark.parametrize("run", RUNS[:2], ids=RUN_IDS[:2])
def test_the_misread_digits_break_an_identity_of_tridia(run):
    # F is constant along x_i = 2^(1-i), so the gradient is orthogonal to that vector.
    weights, scanned = 0.5 ** np.arange(run["n"]), run["solution"]["g"]
    read = [run["misread"].get(f"g{i}", text) for i, text in enumerate(scanned, start=1)]
    printing = weights @ [0.5e-5 * 10.0 ** int(text[-3:]) for text in scanned]
    assert abs(weights @ floats(read)) <= printing < abs(weights @ floats(scanned)) / 10


@each_arithmetic
@pytest.mark.parametrize("name", ["tridia", "nondia", "exp2", "brent"])
def test_example_prints_its_listings(name, arithmetic, capsys):
    example(name).main(arithmetic)
    listings = capsys.readouterr().out.split("UNCONSTRAINED MINIMIZATION")[1:]
    for listing, run in zip(listings, [r for r in RUNS if r["problem"] == name], strict=True):
        start = listing.split("SOLUTION")[0]
        rows = re.findall(r"^ +\d+ +(\S+) +(\S+)$", start, re.MULTILINE)
        assert rows == list(zip(run["start"]["x"], run["start"]["g"], strict=True))
        assert run["start"]["f"] in start
        figures = [float(text) for text in re.findall(r"\.\.\. +(\S+)", listing)]
        assert figures[:4] == [run["n"], run["eps"], run["lw"], 2]
        assert figures[4:7] == [0, run["iterations"], run["efe"]]


@each_run
def test_calls_are_counted_and_grad_sees_the_gd_of_its_own_x(run):
    args = arguments(run)
    funct, grad = args["funct"], args["grad"]
    points, stale = [], []

    def spy_funct(n, m, x, gd):
        points.append(x.copy())
        return funct(n, m, x, gd)

    def spy_grad(n, m, x, gd, g):
        fresh = np.zeros(m)
        funct(n, m, x, fresh)
        assert_array_equal(gd, fresh)
        assert all(np.shares_memory(view, args["w"]) for view in (x, gd, g))
        stale.append(not np.array_equal(x, points[-1]))
        grad(n, m, x, gd, g)

    flag = fmcg1(**args | {"funct": spy_funct, "grad": spy_grad})
    assert (flag.nf, flag.ng) == (len(points), len(stale))
    assert len(points) - flag.uncounted + run["n"] * len(stale) == run["efe"]
    assert not any(stale) and (flag.uncounted == 7 or run["problem"] != "nondia")


@each_run
def test_nothing_past_the_workspace_is_touched(run):
    size = 19 * run["n"] + run["m"]
    w, x = np.full(size + 9, 7.0), np.append(floats(run["start"]["x"]), 7.0)
    assert fmcg1(**arguments(run, x=x, w=w, lw=size + 4)).efe == run["efe"]
    assert (w[size:] == 7.0).all() and x[-1] == 7.0
    assert_array_equal(w[: run["n"]], x[:-1])


def test_monitor_records_the_run():
    records = []
    args = arguments(RUNS[2], monitor=records.append)
    fmcg1(**args)
    assert [r.iteration for r in records] == list(range(1, 23))
    kinds = {"steepest": "s", "conjugate": "c", "correction": "z"}
    assert "".join(kinds[r.direction] for r in records) == "scscccsccscsccsccscccz"
    extra = {r.iteration: len(r.trials) - 2 for r in records if len(r.trials) > 2}
    assert extra == {2: 2, 5: 2, 6: 1, 8: 2, 9: 2, 11: 2, 14: 1}
    gd, g = np.empty(10), np.empty(10)
    for r in records:
        assert (r.restart is None) == (r.direction == "conjugate" or r.iteration == 1)
        assert (r.step, r.f) in r.trials
        assert r.f == args["funct"](10, 10, r.x, gd)
        args["grad"](10, 10, r.x, gd, g)
        assert r.gnorm == pytest.approx(np.linalg.norm(g))


def test_exp2_needs_the_early_build():
    flag = fmcg1(**arguments(RUNS[3], build=FINAL_BUILD))
    assert (flag.iterations, flag.efe) == (7, 39)


@pytest.mark.parametrize(("lo", "hi"), [(0.4795, 0.525), (0.4895, 0.582)])
def test_the_window_is_fitted_not_pinned(lo, hi):
    for run in RUNS[:3] + RUNS[4:]:
        assert fmcg1(**arguments(run, build=FINAL_BUILD._replace(lo=lo, hi=hi))).efe == run["efe"]


@pytest.mark.parametrize("name", ["lserch", "value", "anorm", "bnorm"])
def test_fmcg2_goes_through_each_subroutine(name, monkeypatch):
    module, calls = sys.modules["fmcga.fmcg2"], []
    real = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *a, **k: calls.append(1) or real(*a, **k))
    assert fmcg1(**arguments(RUNS[2])).efe == 288
    assert len(calls) >= 22


def test_each_vector_keeps_its_slot():
    args, seen = arguments(RUNS[2]), []
    slots = args["w"][:190].reshape(19, 10)

    def monitor(record):
        x, g, g_old, p, _, _, _, d, y, _, z, w, g_star = slots[:13]
        assert_array_equal([x, z, g_star], [record.x, record.z, record.g_star])
        assert_array_equal([d, y, g_star], [record.step * p, g - g_old, g - w])
        seen.append(record)

    fmcg1(**args, monitor=monitor)
    assert len(seen) == 22
