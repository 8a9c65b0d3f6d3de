"""The studies on the user's own function."""

import json
import math

import numpy as np
import pytest
from hard import NON_FINITE_START, UNBOUNDED, ZERO, C, bowl, bowl_jac
from numpy.testing import assert_allclose, assert_array_equal

from fmcga.problems import Problem
from fmcga.study import compare, listing, trace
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


def test_an_interrupted_race_shows_what_it_has(capsys):
    def interrupt(step):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(["hs", interrupt], BOWL)
    assert "solved" in capsys.readouterr().out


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
