"""What the rows of a comparison tell a teacher beyond the outcome."""

import csv
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest

from fmcga.problems import Problem
from fmcga.study import compare, listing

TRIDIA = """import numpy as np
x0, m, weights = np.ones(10), 9, np.arange(2, 11)
def funct(n, m, x, gd):
    gd[:] = 2 * x[1:] - x[:-1]
    return weights @ gd**2
def grad(n, m, x, gd, g):
    terms = 2 * weights * gd
    g[:] = np.append(0, 2 * terms) - np.append(terms, 0)
"""
either_rule = pytest.mark.parametrize("stop", ["gmax", "report"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read_csv():
    with open("marks.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_class_is_marked_beside_the_built_in_problem(fmcga):
    files = {
        "right.py": TRIDIA,
        "short.py": TRIDIA.replace("np.arange(2, 11)", "np.append(np.arange(2, 10), 0)"),
        "sign.py": TRIDIA.replace(") - np", ") + np"),
        "broken.py": "1 / 0",
    }
    for name, text in files.items():
        Path(name).write_text(text)
    words = "tridia --methods fmcga --stop report --csv marks.csv --json marks.json"
    out = fmcga(f"compare {' '.join(files)} {words}")
    right, short, sign, broken, built_in = rows = json.loads(Path("marks.json").read_text())
    assert [row["f_start"] for row in rows] == [54, 44, 54, None, 54]  # the sums of the weights
    assert right["outcome"] == short["outcome"] == "solved" and right["efe"] == built_in["efe"]
    assert [row["note"] for row in (right, short, broken, built_in)] == [""] * 4
    assert "sign.py is wrong" in sign["note"] and sign["note"] in " ".join(out.split())
    assert "f_start" not in out and "note" not in out
    cells = [(row["f_start"], row["note"]) for row in read_csv()]
    assert cells == [("54.0", ""), ("44.0", ""), ("54.0", sign["note"]), ("", ""), ("54.0", "")]


@either_rule
@pytest.mark.parametrize("method", ["fmcga", "bfgs"])
@pytest.mark.parametrize("jac", [None, lambda x: 2 * x])
def test_f_start_is_the_runs_own_first_value(jac, method, stop):
    buffer, values = np.empty(1), []

    def fun(x):
        values.append(x @ x + (0 if values else 0.5))
        buffer[0] = values[-1]
        return buffer

    (row,) = compare(method, Problem("mine", fun, jac, [3.0, 4.0]), stop=stop)
    assert row["f_start"] == 25.5 and type(row["f_start"]) is float


@either_rule
@pytest.mark.parametrize(
    ("fun", "outcome"),
    [
        (lambda x: np.inf, "non-finite"),
        (lambda x: np.nan, "non-finite"),
        (lambda x: {1.0: 1.0}[x[0]], "error: KeyError"),  # after the start
        (lambda x: None, "error: TypeError: expected one real number"),
    ],
)
def test_f_start_is_empty_if_it_is_not_finite_or_the_run_raised(fun, outcome, stop):
    (row,) = compare("fmcga", Problem("mine", fun, lambda x: 2 * x, [1.0]), stop=stop)
    assert row["f_start"] is None and row["outcome"].startswith(outcome)


@pytest.mark.parametrize(("fun", "words"), [(3.0, "must be callable"), (lambda x: (1, x), "jac=")])
def test_a_mistake_in_f_is_still_worded_by_the_run(fun, words):
    assert words in compare("hs", Problem("mine", fun, None, [1.0]))[0]["outcome"]


def test_each_row_has_its_own_note(capsys):
    late = Problem("late", lambda x: x @ x, lambda x: 2 * x - (x < 0.5), [4.0])
    early, wrong, again = compare([("hs", {"maxiter": 0}), "hs", "sd"], late)
    assert early["note"] == "" and "end of the run" in wrong["note"] and again["note"]
    assert capsys.readouterr().out.count("late is wrong") == 1


def test_a_non_finite_gradient_has_its_note_in_the_row():
    (row,) = compare("hs", Problem("steep", lambda x: np.cbrt(x[0]), lambda x: [np.inf], [0.0]))
    assert row["f_start"] == 0 and "jac(x)[0] is inf" in row["note"]


def test_a_note_with_a_long_point_is_one_line():
    hidden = Problem("hidden", lambda x: x @ x, lambda x: 2 * x[::-1], np.ones(10))
    note = compare("hs", hidden)[0]["note"]
    assert "near the start" in note and "\n" not in note


def test_the_slip_is_marked_and_the_port_still_sees_it():
    Path("slip.py").write_text(TRIDIA.replace("gd[:] =", "gd ="))
    (row,) = compare("fmcga", "slip.py", stop="report")
    assert (row["outcome"], row["f_start"]) == ("wrong gradient", 54) and "gd[:] =" in row["note"]
    assert row["nf"] == listing("slip.py").nf > 1  # with the calls of the port's own look


@pytest.mark.parametrize("name", ["a\r=1+1", "a\r", 'a,"b"\rc'])
def test_a_carriage_return_stays_in_its_cell(name):
    compare("hs", Problem(name, lambda x: x @ x, lambda x: 3 * x, [1.0]), csv="marks.csv")
    (row,) = read_csv()
    assert row["problem"] == name and name in row["note"]
    assert Path("marks.csv").read_bytes().count(os.linesep.encode()) == 2


UNEVEN = "0.3,0.7,1.6,-0.4,1.1"


def marks(fmcga, words):
    fmcga(f"compare {words} --methods fmcga --json marks.json")
    return json.loads(Path("marks.json").read_text())


def test_an_uneven_start_shows_what_the_reports_start_hides(fmcga):
    swapped = TRIDIA.replace("2 * x[1:] - x[:-1]", "2 * x[:-1] - x[1:]")
    files = {
        "right.py": TRIDIA,
        "swapped.py": swapped.replace(
            "0, 2 * terms) - np.append(terms, 0", "0, -terms) + np.append(2 * terms, 0"
        ),
        "gradient.py": swapped,
    }
    for name, text in files.items():
        Path(name).write_text(text)
    assert [row["f_start"] for row in marks(fmcga, "right.py swapped.py")] == [54, 54]
    right, other, gradient, built_in = marks(fmcga, f"{' '.join(files)} tridia --start {UNEVEN}")
    x = [0.3, 0.7, 1.6, -0.4, 1.1] * 2
    f = sum(i * (2 * x[i - 1] - x[i - 2]) ** 2 for i in range(2, 11))
    assert right["f_start"] == pytest.approx(f) == built_in["f_start"] != other["f_start"]
    assert [row["outcome"] for row in (right, other, gradient)] == ["solved"] * 2 + [
        "wrong gradient"
    ]


def test_the_gradient_is_checked_at_that_start():
    problem = Problem("p", lambda x: x @ x, lambda x: 2 * x * (1 + (x > 5)), [1.0, 2.0])
    assert compare("hs", problem)[0]["outcome"] == "solved"
    assert "At the start, jac(x)[1] is 28" in compare("hs", problem, start=[1, 7])[0]["note"]


@pytest.mark.parametrize("words", ["brent --start 2 0", "exp2 --start 1.5", "a.py --start -1,2"])
def test_from_another_start_the_counts_are_those_of_the_listing(fmcga, words):
    Path("a.py").write_text(TRIDIA)
    (row,) = marks(fmcga, f"{words} --stop report")
    counts = re.findall(r"(?:ITERATIONS|EFE\)) \.+ +(\d+)", fmcga(f"run {words}"))
    assert counts == [str(row["iterations"]), str(row["efe"])]


BRENT = """import numpy as np
x0, jac = [-2.0, -2.0], True
def fun(x):
    c, u = (x[0] - 2) ** 2 + x[1] ** 2, x[0] + x[1]
    v = (x[0] - x[1]) * c + 3 * x[0] + 5 * x[1]
    dv = np.array([c + 3, 5 - c]) + 2 * (x[0] - x[1]) * (x - [2, 0])
    return 16 * u * u + v * v, 32 * u + 2 * v * dv
"""


@pytest.mark.parametrize(
    "words", ["fmcga --eps 1e-6", "fmcga --option gtol=1e-6", "fmcga:gtol=1e-6 --gtol 1"]
)
def test_gtol_gives_a_file_the_eps_of_brent(fmcga, words):
    Path("a.py").write_text(BRENT)
    heading = fmcga(f"compare a.py brent --stop report --csv marks.csv --methods {words}")
    assert [(row["iterations"], row["efe"]) for row in read_csv()] == [("11", "51")] * 2
    assert "|g| below 1e-06. " in " ".join(heading.split())


@pytest.mark.parametrize("method", ["hs", "fmcga", ("fmcga", {"maxfev": 99})])
@pytest.mark.parametrize(("gtol", "stays"), [(5.01, True), (4.99, False)])
def test_that_eps_bounds_the_euclidean_norm_for_every_method(method, gtol, stays):
    problem = Problem("p", lambda x: x @ x / 2, lambda x: x, [3.0, 4.0])
    (row,) = compare(method, problem, stop="report", options={"gtol": gtol})
    assert row["outcome"] == "solved" and (row["iterations"] == 0) == stays


@pytest.mark.parametrize(
    ("words", "eps"),
    [
        ("hs", "1e-4 (1e-6 for the built-in brent)."),
        ("hs fr:gtol=1", "1e-4 (1e-6 for the built-in brent), or below the gtol in a method's"),
        ("hs fr:gtol=1 --eps 0.5", "0.5, or below the gtol in a method's label."),
    ],
)
def test_the_heading_gives_the_eps_of_every_row(fmcga, words, eps):
    out = fmcga(f"compare exp2 --stop report --methods {words}")
    assert f"|g| below {eps}" in " ".join(out.split())


def test_a_start_that_cannot_fill_n(fmcga):
    Path("a.py").write_text("x0 = [1, 2, 3]\nfun = sum")
    outcomes = [row["outcome"] for row in marks(fmcga, f"a.py exp2 tridia --start {UNEVEN}")]
    words = "the start has 5 numbers, which do not fill n ="
    assert outcomes == [f"error: {words} 3", f"error: {words} 2", "solved"]
    for alone in "exp2", "a.py", "a.py --timeout 60":
        assert words in fmcga(f"compare {alone} --start {UNEVEN} --csv marks.csv", status=2)
    assert not Path("marks.csv").exists()


@pytest.mark.parametrize("start", [[], [np.nan], [[1, 2]], "1,2"])
def test_a_malformed_start_is_refused_before_any_run(start, capsys):
    with pytest.raises((TypeError, ValueError), match=r"^start must be"):
        compare("hs", ["tridia", "exp2"], start=start)
    assert not capsys.readouterr().out
