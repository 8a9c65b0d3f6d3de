"""The fmcga command, as its user meets it."""

import csv
import json
import re
import subprocess
import sys

import pytest
from support import ROOT, RUN_IDS, RUNS, example

from fmcga import available_methods
from fmcga._cli.main import main
from fmcga.problems import available_problems
from fmcga.study import _setup
from fmcga.study.papers import andrei


@pytest.fixture
def fmcga(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(words, status=0):
        assert main(words.split()) == status
        out, err = capsys.readouterr()
        assert not (out if status == 2 else err)
        return out + err

    return command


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


def test_report(fmcga):
    out = fmcga("report")
    assert "6 of 6 runs match" in out
    assert re.search(r"FMCGA +computed +120\* +440\* +288\* +60\*", out)


def test_report_fails_when_a_run_stops_matching(fmcga, monkeypatch):
    monkeypatch.setitem(_setup.BUILDS, "early", _setup.BUILDS["final"])
    out = fmcga("report", status=1)
    assert "5 of 6 runs match" in out and re.search(r"EXP2.* 60 +39 .*DIFFERS", out)


def test_report_dixon(fmcga):
    lines = fmcga("report dixon").splitlines()
    second, third = (lines[i + 1] for i, line in enumerate(lines) if line.startswith("OPCG2"))
    assert " 59*" in second and re.search(r"119\* +439\*", third)
    stars = sum(line.count("*") for line in lines if "computed" in line)
    assert f"{stars} of 79 cells agree and {79 - stars} differ" in "\n".join(lines)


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


def test_trace(fmcga):
    rows = [line for line in fmcga("trace nondia").splitlines() if re.match(r" +\d", line)]
    kinds = {"steepest": "s", "conjugate": "c", "correction": "z"}
    assert "".join(kinds[row.split()[1]] for row in rows) == "scscccsccscsccsccscccz"
    assert "conjugacy lost" in rows[2] and all(row.count("*") == 1 for row in rows)
    out = fmcga("trace p5 --method hs --maxiter 9 --option line_search=1984 --option build=early")
    assert "Powell's test" in out and "9 iterations" in out


def test_compare(fmcga, tmp_path):
    words = "compare --methods fr,FMCGA --problems tridia,wood --n 8 --option accelerate=true"
    table = fmcga(f"{words} --csv a.csv --json a.json")
    rows = json.loads((tmp_path / "a.json").read_text())
    assert [(r["problem"], r["method"], r["outcome"]) for r in rows] == [
        (p, m, "solved") for p in ("tridia", "wood") for m in ("fr", "fmcga")
    ]
    assert all(r["efe"] == r["nf"] + 8 * r["ng"] and str(r["efe"]) in table for r in rows)
    as_text = [{name: str(value) for name, value in row.items()} for row in rows]
    assert list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines())) == as_text
    assert len(json.loads(fmcga("compare --n 12 --json"))) == 10


def test_progress_only_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["compare", "--problems", "exp2"])
    assert "run 5 of 5" in capsys.readouterr().err


def test_list(fmcga):
    first_words = {line.partition(" ")[0] for line in fmcga("list").splitlines()}
    assert first_words >= {*available_methods(), *available_problems()}


@pytest.mark.parametrize(
    ("words", "label"),
    [
        ("run nondia", "norm of the gradient"),
        ("trace brent --start 0 0", "x2"),
        ("compare --problems p5", "conmin"),
        ("compare --maxiter 1", "within this factor"),
        ("report", "Table II"),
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
        ("frob", "'frob'"),
        ("run tridai", "'tridia'"),
        ("run wood --n 6", "multiple of 4"),
        ("run tridia --n 1e13", "would not fit"),
        ("run tridia --n 2.5", "whole number"),
        ("run tridia --c1 5", "c1"),
        ("run tridia --ipr 3", "ipr"),
        ("run brent --start 1 2 3", "--start"),
        ("trace p5 --method hzz", "'hz'"),
        ("trace p5 --option gtoll=1", "'gtol'"),
        ("trace p5 --plot a.doc", ".png"),
        ("compare --option c2=7", "c2"),
        ("compare --option t=1", "none of these"),
        ("compare --csv missing/a.csv", "missing/a.csv"),
        ("compare --csv --json", "both"),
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
