"""The studies on the user's own function."""

import json
import math

import numpy as np
import pytest
from hard import NON_FINITE_START, UNBOUNDED, ZERO, C, bowl, bowl_jac
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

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
