"""The reports on the four papers."""

import math
import re

import pytest
from support import RUNS, solve

from fmcga._common.builds import BUILDS
from fmcga.problems import Problem, get_problem
from fmcga.study.papers import andrei, dixon


def test_the_summary_stars_only_what_equals_the_scan(fmcga):
    out = fmcga("report")
    same = [int(count) for count in re.findall(r"CDC 170 .* (\d+) of \d+", out)]
    assert "6 of 6 runs match" in out
    assert f"98 final numbers, {sum(same)} agree" in " ".join(out.split())
    assert same.pop(3) in (3, 4, 5)  # EXP2's F and g2 depend on the machine's EXP
    assert same == [19, 39, 20, 5, 5]
    assert re.search(
        r"CDC 170 +9\* +120\* +2.44115E-26\* +19 of 21\n +double +9\* +120\* +\S+\d ", out
    )
    assert re.search(r"3, read as 8 .*\n +CDC 170 +8 +37\*", out)
    assert re.search(r"FMCGA +computed +120\* +440\* +288\* +60\* +\|g\| < 1e-4", out)
    assert re.search(r"FMCGA +computed +120\* +418 +276 +48 +g.g < 1e-4", out)
    pairs = re.findall(r"(\w+) +printed .*\n (\w+) +relative .* g.g < 1e-4", out)
    assert pairs == [("BLALN", "conmin"), ("VA14A", "beale"), ("VA08A", "fr"), ("CONGRA", "frcg")]
    assert re.search(r"sd +computed( +\d+){4} ", out)


@pytest.mark.parametrize("words", ["report", "report exp2"])
def test_it_fails_when_a_run_stops_matching(fmcga, monkeypatch, words):
    monkeypatch.setitem(BUILDS, "early", BUILDS["final"])
    assert re.search(r" 60 .*39 ", " ".join(fmcga(words, status=1).split()))


@pytest.mark.parametrize("name", ["tridia", "nondia", "exp2", "brent"])
def test_every_printed_number_is_shown(fmcga, name):
    shown = re.findall(r"^  (?:F|[xg]\d+) +(\S+) +\S+ +\S+", fmcga(f"report {name}"), re.MULTILINE)
    points = [run[part] for run in RUNS if run["problem"] == name for part in ("start", "solution")]
    assert shown == [text for p in points for text in (p["f"], *p["x"], *p["g"])]


def test_carets_stand_under_the_digits_that_differ(fmcga):
    lines = fmcga("report tridia").splitlines()
    i = next(i for i, line in enumerate(lines) if "-.12935E-12" in line)
    assert lines[i].endswith("read as -.12985E-12")
    assert lines[i + 1].index("^") == lines[i].index("-.12985E-12") + len("-.129")
    assert lines[i + 1].split()[0] == "^"


def test_dixon(fmcga):
    out = fmcga("report dixon")
    assert re.search(r"OPCG2 +paper +1688 .* 225 +6551\n +ours .* 119\*", out)  # all but P11
    stars = sum(line.count("*") for line in out.splitlines() if " ours " in line)
    assert f"'ours' agrees in {stars} of 79 cells" in out
    verdicts = re.findall(r"(yes|no) +(?:yes|no) +(?:yes|no)$", out, re.MULTILINE)
    assert verdicts == ["yes"] * 6  # on the paper's own figures


def test_dixon_runs_each_reading_under_the_papers_rule(fmcga):
    p, expected = get_problem("p5"), []
    for published in False, True:
        r = solve(p, "opcg1", gtol=1e-2, norm=2, published=published)
        expected.append(str(r.nfev - r.uncounted + 2 * r.njev))
    rows = re.search(r"OPCG1 +paper.*\n +ours(.*)\n +6.1(.*)", fmcga("report dixon")).groups()
    assert [row.split()[5] for row in rows] == expected and len(set(expected)) == 2


@pytest.mark.parametrize(("start", "counts"), [(-2.0, True), (2.0, False)])
def test_dixon_counts_a_wrong_minimum_as_a_failure(start, counts):
    wells = Problem(
        "wells",
        lambda x: 9 + (x[0] ** 2 - 4) ** 2 + x[0],
        lambda x: 4 * x * (x * x - 4) + 1,
        [start],
        x_min=[-2.03],
    )
    assert math.isfinite(dixon._efe(wells, "OPCG2", False)) == counts


def test_a_claim_of_dixon_compares_totals_over_what_both_codes_solved():
    costs = {"a": [1, 5, math.inf], "b": [4, 3, 1], "c": [1, 1, 1]}
    claims = [("a", "b")], [("b", "a")], [("a", "b"), ("a", "c")]
    assert [dixon._verdict(pairs, costs) for pairs in claims] == ["yes", "no", "no"]


@pytest.mark.parametrize("better", [True, False])
def test_andreis_verdicts_follow_the_figures(fmcga, monkeypatch, better):
    def measure(problem, method, options, paired):
        """One variant takes fewer iterations and less time, more calls, and alone solves wood."""
        wins = options["accelerate"] == better
        outcome = "solved" if wins or problem.name != "wood" else "iteration limit"
        f = float(wins and problem.name == "beale")  # another minimum, which is not compared
        return {
            "iterations": 9 - wins,
            "nf": 9 + wins,
            "seconds": 9 - wins,
            "f": f,
            "outcome": outcome,
        }, None

    monkeypatch.setattr(andrei, "measure", measure)
    monkeypatch.setattr(andrei, "available_problems", lambda scalable: ["tridia", "wood", "beale"])
    out = fmcga("report andrei")
    assert out.count("holds for all four" if better else "holds for none") == 4
    wins, losses = ("2: +0: +0", "0: +2: +0")[:: 1 if better else -1]
    assert re.search(rf"DY +computed +2 +{wins} +{losses} +{wins}", out)


def test_report_mcguire_wolfe(fmcga):
    out = fmcga("report mcguire-wolfe")
    assert "15 of 26" in out
    rows = [line.split() for line in out.splitlines() if re.match(r"\d+ +\d", line)]
    # Where they differ from the paper, the values are those of 150-digit arithmetic.
    assert [row[2] for row in rows[6:9]] == ["5.079e-25", "1.093e-26", "3.948e-28"]
    assert [row[4] for row in rows[9:11]] == ["2.275e-27", "1.044e-27"]


def test_report_andrei(fmcga, monkeypatch, tmp_path):
    # Accelerated steps are exact on quadratics, so they must win on iterations there.
    monkeypatch.setattr(andrei, "SIZES", (40,))
    quadratics = ["tridia", "perturbed-quadratic"]
    monkeypatch.setattr(andrei, "available_problems", lambda scalable: quadratics)
    out = fmcga("report andrei --plot a.svg")
    assert re.search(r"DY +printed +692 +552: +41: +99 +271: +400: +21", out)
    assert "fewer iterations: holds for all four" in out and "more problems: holds for none" in out
    assert "accelerated" in (tmp_path / "a.svg").read_text()
