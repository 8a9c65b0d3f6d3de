"""`run` and `trace` are one run, and the trace shows what happened inside it."""

import itertools
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from support import spy

from fmcga import minimize
from fmcga.problems import Problem, get_problem
from fmcga.study import compare, trace


@pytest.mark.parametrize(
    "words",
    [
        "exp2",
        "brent --start 2 0",
        "tridia --arithmetic cdc170",
        "nondia --iterm 5",
        "nondia --iterm 2",
        "hager --eps 1e-14",
        "exp2 --build final --c1 0.3",
        "wood --gtol 1e-2 --option c1=0.1",
    ],
)
def test_the_same_flags_give_the_same_efe(fmcga, words):
    efe = re.search(r"\(EFE\) \.+ +(\d+)", fmcga(f"run {words}"))[1]
    out = fmcga(f"trace {words}")
    assert out.endswith(f" = {efe}\n") and out.partition("\n\n")[0].endswith(f" {efe}")


def test_fun_is_repeated_as_funct_is_and_efe_leaves_that_out():
    legacy, calls = get_problem("nondia"), []
    plain = Problem("plain", spy(legacy.fun, calls), legacy.jac, legacy.x0)
    rows = compare("fmcga", [legacy, plain], stop="report")
    assert [(row["efe"], row["nf"]) for row in rows] == [(288, 288 - 230 + 7)] * 2
    assert len({x.tobytes() for x in calls[:65]}) == 58


@pytest.mark.parametrize(("paired", "repeats"), [(False, 7), (True, 0)])
def test_minimize_asks_for_a_value_twice_only_for_jac(paired, repeats):
    p, calls = get_problem("nondia"), []
    fun, jac = ((lambda x: (p.fun(x), p.jac(x))), True) if paired else (p.fun, p.jac)
    result = minimize(spy(fun, calls), p.x0, (), "fmcga", jac, options={"gtol": 1e-4, "norm": 2})
    assert (result.nit, result.uncounted) == (22, repeats)
    assert len({x.tobytes() for x in calls}) == len(calls) - repeats == 288 - 230


def test_a_line_for_each_iteration_and_the_final_correction(fmcga):
    rows = re.findall(r"^ *(?:\d+|final)  .*", fmcga("trace nondia"), re.MULTILINE)
    kinds = {"steepest": "s", "conjugate": "c", "correction": "z"}
    assert "".join(kinds[row.split()[1]] for row in rows[:-1]) == "scscccsccscsccsccscccz"
    assert "conjugacy lost" in rows[2] and re.match(r"final .* 2.5043\d+e-12 .* 288$", rows[-1])
    out = fmcga("trace p5 --method hs --maxiter 9 --option line_search=1984 --option build=early")
    assert "Powell's test" in out and "9 iterations" in out


def test_detail(fmcga):
    blocks = fmcga("trace nondia --detail").split("\n\n")[:22]
    armijo = [k for k, block in enumerate(blocks, start=1) if "outside (0.48, 0.55)" in block]
    assert armijo == [2, 5, 6, 8, 9, 11, 14]
    assert [block.count("Armijo's rule\n") + block.count("rule *") for block in blocks[4:6]] == [
        2,
        1,
    ]
    assert all(
        block.count("*taken") == 1 and "x - z = [" in block and "g*" in block for block in blocks
    )
    assert "Step 7 called for a restart, and step 11 chose z" in blocks[21]


def test_the_picture_of_a_search():
    figure, p = Figure(), get_problem("tridia")
    trace(p, search=1, plot=figure)
    lines = {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}
    assert_allclose(lines["F"][:, 1], [p.fun(p.x0 - a * p.jac(p.x0)) for a in lines["F"][:, 0]])
    assert_allclose(lines["parabola"], lines["F"])  # TRIDIA is a quadratic
    assert lines["step taken"][0, 1] == pytest.approx(np.min(lines["F"][:, 1]), rel=1e-3)
    with pytest.raises(ValueError, match="took 9 iterations"):
        trace(p, search=10, plot=figure)


def test_the_picture_of_a_search_that_is_lost_in_rounding():
    figure = Figure()
    last = trace("hager", "hs", options={"gtol": 1e-10}).nit
    for search in range(last - 3, last + 1):
        trace("hager", "hs", options={"gtol": 1e-10}, search=search, plot=figure)
    assert "rounding" in figure.axes[0].get_title()


@pytest.mark.parametrize("method", ["fmcga", "hz"])
def test_the_history_is_kept_or_passed_on(method):
    records, plain = [], trace("brent", method)
    kept = trace("brent", method, options={"history": True})
    assert "history" not in trace("brent", method, options={"history": records.append})
    assert len(kept.history) == len(records) == plain.nit and kept.njev == plain.njev


@pytest.mark.parametrize("method", ["fmcga", "opcg2", "bfgs"])
def test_the_angle_to_minus_g(method, capsys):
    p = get_problem("brent")
    points = [
        p.x0,
        *(r.x for r in trace(p, method, options={"history": True}, detail=True).history),
    ]
    pairs = [(b - a, -p.jac(a)) for a, b in itertools.pairwise(points)]
    angles = [abs(np.angle(complex(*s) / complex(*g), deg=True)) for s, g in pairs]
    out = capsys.readouterr().out
    assert_allclose(np.array(re.findall(r"-g is (\S+) degrees", out), float), angles, atol=0.01)
    assert ("= 0.001 allows 89.94" in out) == (method != "bfgs")


@pytest.mark.parametrize("published", [False, True])
def test_opcg_records_where_exact_searches_would_have_led(published):
    options = {"line_search": "wolfe", "c2": 0.5, "published": published, "history": True}
    rough, exact = (
        trace("tridia", "opcg2", options=options),
        trace("tridia", options={"history": True}),
    )
    for ours, theirs in zip(rough.history[:9], exact.history, strict=True):
        assert_allclose(ours.x - ours.z, theirs.x, atol=1e-9)
