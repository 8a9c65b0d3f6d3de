"""The studies on the user's own function."""

import json
import math

import numpy as np
import pytest
from hard import NON_FINITE_START, UNBOUNDED, ZERO, C, bowl, bowl_jac
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from support import spy

from fmcga import minimize
from fmcga.problems import Problem
from fmcga.study import compare, listing, trace
from fmcga.study._output import print_table
from fmcga.study._profiles import ratios, within

BOWL = Problem("bowl", bowl, bowl_jac, ZERO)


def test_listing_and_trace(capsys):
    flag, result = listing(BOWL), trace(BOWL)
    assert flag == 0 and flag.iterations == result.nit
    assert_allclose(result.x, C, atol=1e-4)
    assert "fmcga on bowl, n = 4" in capsys.readouterr().out


def test_failures_do_not_end_the_table(tmp_path):
    def broken(step):
        raise RuntimeError("no beta")

    others = [
        Problem("other", *case[:3]) for case in (UNBOUNDED["dome"], NON_FINITE_START["nan f"])
    ]
    rows = compare([broken, "hs"], [BOWL, *others], json=tmp_path / "a.json")
    assert [row["outcome"] for row in rows] == [
        *("error: RuntimeError: no beta", "solved"),
        *("unbounded", "unbounded", "non-finite", "non-finite"),
    ]
    assert json.loads((tmp_path / "a.json").read_text(), parse_constant=pytest.fail) == rows


def test_an_interrupted_race_keeps_what_it_has(capsys, tmp_path):
    def interrupt(step):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(["hs", interrupt], BOWL, csv=tmp_path / "a.csv", json=tmp_path / "a.json")
    texts = capsys.readouterr().out, *(path.read_text() for path in tmp_path.iterdir())
    assert [text.count("solved") for text in texts] == [1, 1, 1]


@pytest.mark.parametrize("name", ["=1+1", "-a", "@b", "_$x_{$"])
def test_a_name_stays_text(name, tmp_path):
    def rule(step):
        return 0.0

    rule.__name__, problem = name, Problem(name, bowl, bowl_jac, ZERO)
    for problems in [problem], [problem, BOWL]:
        figure = Figure()
        rows = compare([rule], problems, csv=tmp_path / "a.csv", plot=figure)
        figure.savefig(tmp_path / "a.png")  # a formula would fail here
        assert [text.get_text() for text in figure.legends[0].get_texts()] == [name]
    cells = (tmp_path / "a.csv").read_text().splitlines()[1].split(",")
    assert rows[0]["problem"] == name and cells[0] == cells[2] == "'" * (name[0] != "_") + name


def test_a_problem_without_a_gradient():
    problem, figure = Problem("bowl", bowl, x0=ZERO), Figure()
    assert listing(problem, plot=figure) == 0 and len(figure.axes) == 2
    assert_allclose(trace(problem, "hz").x, C, atol=1e-4)
    assert {row["outcome"] for row in compare(["fmcga", "sd"], problem)} == {"solved"}


def test_a_table_of_any_width_fits_and_loses_nothing(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    numbers = [10**9 + i for i in range(12)]
    print_table([["a long name " * 9, *numbers]])
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= 80 and all(str(k) in out for k in numbers)


def test_contours_may_leave_the_domain(tmp_path):
    def entropy(x):
        return sum(v * math.log(v) for v in x)

    problem = Problem("entropy", entropy, lambda x: np.log(x) + 1, [0.01, 0.5])
    assert trace(problem, "hs", options={"maxiter": 0}, plot=tmp_path / "a.png").nit == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_profile():
    inf = math.inf
    table = ratios([[2, 9, inf, inf, 0], [4, 3, 5, inf, 0]])
    assert_array_equal(table, [[1, 3, inf, inf, 1], [2, 1, 1, inf, 1]])
    assert [within(table[0], factor) for factor in (1, 2.9, 3, inf)] == [0.4, 0.4, 0.6, 0.6]


@pytest.mark.parametrize("stop", ["gmax", "report"])
@pytest.mark.parametrize("method", ["fmcga", "hz"])
def test_without_a_gradient_a_row_shows_the_real_calls(method, stop):
    calls = []
    (row,) = compare(method, Problem("bowl", spy(bowl, calls), x0=ZERO), stop=stop)
    assert [row[name] for name in ("nf", "calls", "efe", "ng")] == [len(calls)] * 3 + [0]


def test_a_trace_counts_differences_once(capsys):
    result = trace(Problem("bowl", bowl, x0=ZERO), "hz")
    assert capsys.readouterr().out.endswith(f"EFE = {result.nfev}\n")


def test_the_check_of_the_gradient_is_not_counted():
    (row,), result = compare("hz", BOWL), minimize(bowl, ZERO, (), "hz", bowl_jac, tol=1e-6)
    assert (row["nf"], row["ng"], row["outcome"]) == (result.nfev, result.njev, "solved")


def test_memory_does_not_turn_cg_into_lbfgs_unsaid():
    cg, lbfgs = compare(["cg", "lbfgs"], "wood", options={"memory": 3})
    assert cg["f"] == compare("cg", "wood")[0]["f"] != lbfgs["f"]
    (alone,) = compare("cg", "wood", options={"memory": 3})
    assert (alone["method"], alone["f"]) == ("cg:memory=3", lbfgs["f"])


def test_a_method_against_itself():
    figure, methods = Figure(), [("fmcga", {"c1": 0.3}), "fmcga"]
    rows = compare(methods, "nondia", stop="report", plot=figure)
    assert [(row["method"], row["efe"]) for row in rows] == [("fmcga:c1=0.3", 330), ("fmcga", 288)]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["fmcga:c1=0.3", "fmcga"]
    assert compare(methods[0], "nondia", options={"c1": 0.5}, stop="report")[0]["efe"] == 330


@pytest.mark.parametrize("study", [listing, trace, lambda problem: compare("hz", problem)])
def test_a_bare_function_is_no_problem(study):
    with pytest.raises(TypeError, match=r"bare function.*Problem\(name, fun, jac, x0\)"):
        study(bowl)


def test_the_rows_do_not_fill_a_notebook():
    rows = compare(["hz", "fr"], BOWL)
    assert len(repr(rows)) < 80 and str(rows) == str(list(rows))


def test_pictures_keep_short_runs_and_late_steps_apart():
    figure = Figure()
    rows = compare(["sd", "fmcga"], "p5", options={"maxiter": 1000}, plot=figure)
    assert figure.axes[0].get_xscale() == "log"
    dots = [len(line.get_xdata()) for line in figure.axes[2].lines if line.get_marker() == "."]
    assert dots == [row["iterations"] + 1 for row in rows]
    trace(BOWL, plot=figure)  # whose minimum is not known
    assert (figure.axes[0].get_xscale(), figure.axes[0].get_yscale()) == ("linear", "log")


def quartic(jac):
    return Problem("p", lambda x: (x * x) @ (x * x + 1), jac, [1.0, 2.0])


@pytest.mark.parametrize("jac", [False, np.False_, "2-point", "3-point", "cs"])
def test_a_jac_that_asks_for_differences(jac, capsys):
    problem = quartic(jac)
    for stop in "gmax", "report":
        for row in compare(["fmcga", "hs"], problem, stop=stop, plot=Figure()):
            assert (row["outcome"], row["gradient"], row["ng"]) == ("solved", "differences", 0)
            assert row["efe"] == row["nf"]
    nfev = minimize(problem.fun, problem.x0, (), "hs", jac, tol=1e-6).nfev
    assert compare("hs", problem)[0]["nf"] == nfev
    capsys.readouterr()
    assert trace(problem, "hs", detail=True).success
    assert "include those for finite differences" in " ".join(capsys.readouterr().out.split())
    for study in listing, trace:
        study(problem)
        assert "came from finite differences" in capsys.readouterr().out
    assert listing(problem).nf == listing(quartic(None)).nf
    with pytest.raises(ValueError, match="needs a problem with a gradient"):
        listing(problem, arithmetic="cdc170")


@pytest.mark.parametrize("jac", ["5-point", [1.0, 2.0]])
def test_a_jac_of_no_known_form_is_not_taken_for_differences(jac):
    with pytest.raises((TypeError, ValueError), match="jac must be a callable"):
        listing(quartic(jac))
    for stop in "gmax", "report":
        first, second = compare("fmcga", [quartic(jac), "exp2"], stop=stop)
        assert "jac must be a callable" in first["outcome"] and second["outcome"] == "solved"
