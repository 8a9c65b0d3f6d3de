"""In every study, jac is called only where fun was called last, and both may keep their x."""

import ctypes
import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import Sharing

from fmcga.problems import Problem, get_problem
from fmcga.study import compare, listing, trace

METHODS = ["fmcga", "bfgs", "opcg2", "daniel"]
STUDIES = {
    "listing": lambda p: listing(p, plot=Figure()) == 0,
    "cdc170": lambda p: listing(p, arithmetic="cdc170") == 0,
    "search": lambda p: trace(p, search=2, plot=Figure()).success,
    **{f"trace {m}": lambda p, m=m: trace(p, m, detail=True).success for m in METHODS},
    "limit": lambda p: trace(p, options={"maxfev": 20}, detail=True).status == 4,
    "compare": lambda p: outcomes(compare(METHODS, p, plot=Figure())) == {"solved"},
    "report's stop": lambda p: outcomes(compare(METHODS, p, stop="report")) == {"solved"},
}
NONDIA = """import numpy as np
x0 = [-1.2] + [1.0] * 9
def fun(x):
    global r
    r = x[0] - x[1:] ** 2
    return 100 * r @ r + 9 * (1 - x[1]) ** 2
def jac(x):
    g = np.append(200 * r.sum(), -400 * x[1:] * r)
    g[1] -= 18 * (1 - x[1])
    return g
"""


def outcomes(rows):
    return {row["outcome"] for row in rows}


def as_problem(pair):
    return Problem("sharing", pair.fun, pair.jac, pair.x0)


@pytest.mark.parametrize("study", STUDIES)
def test_every_study(study):
    assert STUDIES[study](as_problem(Sharing(get_problem("wood", 4))))


@pytest.mark.parametrize("form", ["separate", "pair", "differences"])
@pytest.mark.parametrize("study", ["listing", "cdc170", "trace fmcga", "report's stop"])
def test_each_call_gets_an_x_of_its_own(study, form):
    kept = []

    def keeping(function):
        return lambda x: kept.append((x, x.tolist())) or function(x)

    def fun(x):
        return (x**4).sum() + x @ x

    def jac(x):
        return 4 * x**3 + 2 * x

    functions = {
        "separate": (keeping(fun), keeping(jac)),
        "pair": (keeping(lambda x: (fun(x), jac(x))), True),
        "differences": (keeping(fun), None),
    }
    problem = Problem("keeps", *functions[form], [1.0, 2.0])
    if (study, form) == ("cdc170", "differences"):
        with pytest.raises(ValueError, match="needs a problem with a gradient"):
            STUDIES[study](problem)
    else:
        assert STUDIES[study](problem)
        assert len({id(x) for x, _ in kept}) == len(kept) > 0
        assert all(x.tolist() == given for x, given in kept)


def test_that_copy_of_cdc_numbers_cannot_reach_compiled_code():
    problem = Problem("p", (ctypes.c_double * 2).from_buffer, np.sinh, [1.0, 2.0])
    with pytest.raises((TypeError, BufferError), match="contiguous"):
        listing(problem, arithmetic="cdc170")


@pytest.mark.parametrize("stop", ["gmax", "report"])
def test_a_wrong_gradient_is_still_found(stop):
    wrong = Problem("wrong", lambda x: x @ x, lambda x: [2 * x[0], 3 * x[1]], [3.0, 4.0])
    assert outcomes(compare(METHODS, as_problem(Sharing(wrong)), stop=stop)) == {"wrong gradient"}


def test_a_file_that_shares_its_terms_has_the_reports_counts(fmcga, tmp_path):
    (tmp_path / "shares.py").write_text(NONDIA)
    (row,) = json.loads(fmcga("compare shares.py --methods fmcga --stop report --json"))
    assert (row["outcome"], row["iterations"], row["efe"], row["note"]) == ("solved", 22, 288, "")
    assert "EFE leaves out 7 of those calls" in fmcga("trace shares.py")


@pytest.mark.parametrize("no_value", [lambda: np.inf, lambda: 1 / 0])
def test_jac_is_not_called_where_a_repeat_finds_no_value(no_value):
    nondia, visits = get_problem("nondia"), []

    def fun(x):
        is_repeat = x.tobytes() in visits and (x != nondia.x0).any()
        visits.append(None if is_repeat else x.tobytes())
        return no_value() if is_repeat else nondia.fun(x)

    def jac(x):
        if visits[-1] is None:
            pytest.fail("there are no terms")
        return nondia.jac(x)

    flag = listing(Problem("once", fun, jac, nondia.x0), iterm=5)
    assert flag.uncounted and flag.f < nondia.fun(nondia.x0)


def test_jac_may_return_the_array_in_which_fun_leaves_its_terms():
    terms = np.zeros(2)

    def fun(x):
        terms[:] = x - 1
        return terms @ terms

    def jac(x):
        terms[:] *= 2
        return terms

    assert outcomes(compare(METHODS, Problem("in place", fun, jac, [3.0, 4.0]))) == {"solved"}
