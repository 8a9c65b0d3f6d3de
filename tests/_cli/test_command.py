"""The fmcga command, as its user meets it."""

import csv
import json
import re
import subprocess
import sys

import pytest
from support import ROOT, RUN_IDS, RUNS, example, solve

from fmcga import available_methods
from fmcga._cli.main import main
from fmcga.problems import available_problems, get_problem


@pytest.mark.parametrize("run", RUNS, ids=RUN_IDS)
def test_run_takes_the_reports_arguments(fmcga, run):
    start = " --start 2 0" if run is RUNS[-1] else ""
    out = fmcga(f"run {run['problem']} --n {run['n']}{start}")
    figures = [float(text) for text in re.findall(r"\.\.\. +(\S+)", out)]
    assert figures[:7] == [run["n"], run["eps"], run["lw"], 2, 0, run["iterations"], run["efe"]]


def test_run_prints_what_the_example_prints(fmcga, capsys):
    example("exp2").main()
    expected = capsys.readouterr().out
    assert fmcga("run EXP2").splitlines()[:-1] == expected.splitlines()[:-1]  # all but the time
    assert fmcga("run wood --n 8 --ipr 1 --iterm 3").count("ITERATION ") == 3


def test_compare(fmcga, tmp_path):
    words = "compare --methods fr,FMCGA --problems tridia,wood --n 8 --option accelerate=true"
    table = fmcga(f"{words} --csv a.csv --json a.json")
    rows = json.loads((tmp_path / "a.json").read_text())
    assert [(r["problem"], r["method"], r["outcome"]) for r in rows] == [
        (p, m, "solved") for p in ("tridia", "wood") for m in ("fr", "fmcga")
    ]
    for row in rows:
        options = {"accelerate": True} if row["method"] == "fr" else {}
        r = solve(get_problem(row["problem"], 8), row["method"], **options)
        assert (row["nf"], row["ng"], row["calls"]) == (r.nfev, r.njev, r.nfev + r.njev)
        assert row["efe"] == r.nfev - r.uncounted + 8 * r.njev and str(row["efe"]) in table
    as_text = [{name: str(value) for name, value in row.items()} for row in rows]
    assert list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines())) == as_text
    assert len(json.loads(fmcga("compare --problems tridia nondia --n 12 --json"))) == 10


def test_progress_only_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["compare", "--problems", "exp2"])
    assert "run 5 of 5" in capsys.readouterr().err


def test_list(fmcga):
    first_words = {line.partition(" ")[0] for line in fmcga("list").splitlines()}
    assert first_words >= {*available_methods(), *available_problems()}


def test_list_shows_one_problem(fmcga):
    out = fmcga("list P5")
    assert "F = 100*(x[2] - x[1]^2)^2 + (1 - x[1])^2" in out
    assert "Start: F = 24.2 at x = (-1.2, 1)" in out and "minimum: F = 0 at x = (1, 1)" in out
    assert all("Known minimum" in fmcga(f"list {name}") for name in available_problems())


@pytest.mark.parametrize(
    "words",
    [
        "fmcga:c1=0.3,build=early hz:c2=0.4 sd",
        "FMCGA:C1=3D-1:build=early,hz:c2=0.4,sd",
        "'fmcga: c1 = 0.3, build=early' hz:c2=.4, sd",
    ],
)
def test_methods_with_options_of_their_own(fmcga, words):
    rows = json.loads(fmcga(f"compare exp2 --methods {words} --json"))
    assert [row["method"] for row in rows] == ["fmcga:c1=0.3,build=early", "hz:c2=0.4", "sd"]
    (alone,) = json.loads(fmcga("compare exp2 --methods fmcga --c1 0.3 --build early --json"))
    assert rows[0]["f"] == alone["f"]
    assert "fmcga:c1=0.3,build=early" in fmcga(f"compare exp2 --methods {words}")


@pytest.mark.parametrize(
    ("words", "label"),
    [
        ("run nondia", "norm of the gradient"),
        ("trace brent --start 0 0", "x2"),
        ("compare --problems p5", "conmin"),
        ("compare --maxiter 1", "within this factor"),
        ("report", "CDC 170 against double"),
        ("report exp2", "printed in 1984"),
        ("report dixon", "OPCG3"),
        ("trace nondia --search 2", "window: 0.48"),
        ("run wood --method hz --search 3", "tangent"),
        ("report mcguire-wolfe", "revised, computed"),
    ],
)
def test_plot(fmcga, tmp_path, words, label):
    fmcga(f"{words} --plot picture.svg")
    assert label in (tmp_path / "picture.svg").read_text()


def test_plot_without_matplotlib(fmcga, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install" in fmcga("trace p5 --plot a.png", status=2)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("trace p5 --search 2", "needs a plot"),
        ("run p5 --method hz --arithmetic cdc170", "1984 method"),
        ("run p5 --arithmetic cdc", "cdc170"),
        ("compare --stop report --option norm=2", "cannot be combined"),
        ("compare --stop report --eps 0", "above 0"),
        ("compare --problems wood --n 6", "multiple of 4"),
        ("frob", "'frob'"),
        ("run tridai", "'tridia'"),
        ("run wood --n 6", "multiple of 4"),
        ("run tridia --n 1e13", "would not fit"),
        ("run tridia --n 2.5", "whole number"),
        ("run tridia --c1 5", "c1"),
        ("run tridia --ipr 3", "ipr"),
        ("run brent --start 1 2 3", "the start has 3 numbers"),
        ("trace p5 --method hzz", "'hz'"),
        ("trace p5 --option gtoll=1", "'gtol'"),
        ("trace p5 --plot a.doc", ".png"),
        ("compare --option c2=7", "c2"),
        ("compare --option t=1", "none of these"),
        ("compare --csv missing/a.csv", "missing/a.csv"),
        ("compare --csv --json", "both"),
        ("compare a.py --timeout 0", "positive number of seconds"),
        ("compare '*.py' --json", "cannot read *.py"),
        ("compare --methods fmcga:c2=0.3", "fmcga does not have the option 'c2'"),
        ("compare --methods fmcga:c1=0,3", "comma"),
        ("compare --methods fmcga:c1=3", "c1"),
        ("compare --methods fmcga:0.3", "NAME=VALUE"),
        ("compare --methods c1=0.3", "METHOD:NAME=VALUE"),
        ("compare --methods hz:norm=1 --stop report", "cannot be combined"),
        ("list tridai", "'tridia'"),
        ("report dixn", "'dixon'"),
        ("report andrei --plot missing/a.png", "cannot write"),
    ],
)
def test_bad_input_gets_one_line(fmcga, words, cause):
    (line,) = fmcga(words, status=2).splitlines()
    assert cause in line


def test_a_refusal_leaves_files_alone(fmcga, tmp_path):
    (tmp_path / "old.csv").write_text("kept")
    fmcga("compare --methods nonesuch --csv old.csv --json new.json", status=2)
    assert [(f.name, f.read_text()) for f in tmp_path.iterdir()] == [("old.csv", "kept")]


def test_a_closed_pipe_is_quiet():
    words = [sys.executable, "-m", "fmcga", "run", "tridia", "--n", "20000"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as p:
        p.stdout.readline()
        p.stdout.close()
        assert p.stderr.read() == b""


def test_the_cdc_arithmetic_prints_the_reports_f(fmcga):
    assert "2.44115E-26" in fmcga("run tridia --arithmetic cdc170")
    assert "IFLAG) ....................          0" in fmcga(
        "run rosenbrock --n 2 --arithmetic cdc170"
    )


def test_problems_without_that_size_are_skipped_and_listed(fmcga):
    out = fmcga("compare --methods hs --problems all --n 100 --maxiter 1")
    ran, skipped = out.split("Skipped")
    assert "wood" in ran and "exp2" not in ran and "exp2" in skipped and "wood" not in skipped


def test_compare_states_its_rule_and_can_take_the_reports(fmcga):
    assert fmcga("compare --gtol 1e-3").startswith("Stopping rule: max|g| <= 0.001")
    assert fmcga("compare --stop report").startswith("Stopping rule: the 1984 report's")
    rows = json.loads(fmcga("compare --methods fmcga --stop report --json"))
    assert [row["efe"] for row in rows] == [run["efe"] for run in RUNS[:1] + RUNS[2:5]]


def test_a_wide_terminal_gets_one_line_for_each_row(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    main(["compare", "--problems", "exp2"])
    assert re.search(r"^exp2 +2 +conmin .* solved$", capsys.readouterr().out, re.MULTILINE)
