"""A Problem whose fun returns (f, gradient)."""

import re

import numpy as np
import pytest
from hard import ZERO, C, bowl, bowl_jac
from matplotlib.figure import Figure

from fmcga import minimize
from fmcga.problems import Problem
from fmcga.study import compare, listing, trace

either_rule = pytest.mark.parametrize("stop", ["gmax", "report"])


def both(x):
    return bowl(x), bowl_jac(x)


@either_rule
@pytest.mark.parametrize("true", [True, np.True_])
@pytest.mark.parametrize("fun", [lambda x: (x @ x, 2 * x), lambda x: [x @ x, list(2 * x), "more"]])
def test_it_is_solved_and_f_start_is_the_f_of_the_pair(fun, true, stop):
    rows = compare(["hs", "fmcga", "bfgs"], Problem("pair", fun, true, [3.0, 4.0]), stop=stop)
    cells = [(row["outcome"], row["f_start"], row["gradient"], row["note"]) for row in rows]
    assert cells == [("solved", 25, "given", "")] * 3


def test_its_counts_are_those_of_minimize():
    (row,) = compare("hs", Problem("pair", both, True, ZERO))
    assert row["nf"] == row["ng"] == minimize(both, ZERO, (), "hs", True, tol=1e-6).nfev


@pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
def test_the_port_runs_it_as_it_runs_two_functions(arithmetic, capsys):
    printed = []
    for problem in Problem("p", both, True, ZERO), Problem("p", bowl, bowl_jac, ZERO):
        assert trace(problem, arithmetic=arithmetic, detail=True).success
        assert listing(problem, ipr=0, arithmetic=arithmetic) == 0
        printed.append(capsys.readouterr().out)
    # Only the two functions need repeats.
    assert ["EFE leaves out" in out for out in printed] == [False, True]
    paired, apart = (re.sub(r"\d+ calls of F|EFE leaves out.*\n", "", out) for out in printed)
    assert paired == apart


def test_it_is_drawn_above_its_minimum():
    problem, figure = Problem("pair", lambda x: (bowl(x) + 7, bowl_jac(x)), True, ZERO, C), Figure()
    compare("hs", problem, plot=figure)
    assert problem.f_min == 7
    assert figure.axes[0].lines[0].get_ydata()[0] == pytest.approx(bowl(ZERO))


@either_rule
def test_its_gradient_is_checked(stop):
    wrong = Problem("pair", lambda x: (x @ x, [2 * x[0], 3 * x[1]]), True, [3.0, 4.0])
    (row,) = compare("fmcga", wrong, stop=stop)
    assert row["outcome"] == "wrong gradient" and "fun(x)[1][1] is 12" in row["note"]


@either_rule
@pytest.mark.parametrize(
    ("returned", "outcome"),
    [
        ((np.inf, None), "non-finite"),
        (1.0, "error: TypeError: with jac=True, fun must return (f, gradient)"),
    ],
)
def test_a_start_without_a_pair_of_numbers_does_not_end_the_table(returned, outcome, stop):
    first, second = compare(
        "fmcga", [Problem("p", lambda x: returned, True, [1.0]), "exp2"], stop=stop
    )
    assert first["outcome"].startswith(outcome) and first["f_start"] is None
    assert second["outcome"] == "solved"


def test_f_start_is_empty_if_no_value_was_noted(monkeypatch):
    monkeypatch.setattr("fmcga.study._rows.noting_first_value", lambda problem, noted: problem)
    (row,) = compare("hs", Problem("pair", both, True, ZERO))
    assert (row["outcome"], row["f_start"]) == ("solved", None)
