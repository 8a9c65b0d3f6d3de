"""Input as people type it."""

import json

import pytest


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("p5 --start -1.2,1.5", "p5 --start -1.2 1.5"),
        ("p5 --start -1.2, 1.5", "p5 --start -1.2 1.5"),
        ("p5 --start '(-1.2, 1.5)'", "p5 --start -1.2 1.5"),
        ("--start [\N{MINUS SIGN}1.2,1.5] p5", "p5 --start -1.2 1.5"),
        ("p5 --start -2. -1e-3 --iterm 3", "p5 --start=-2,-0.001 --maxiter 3"),
        ("p5 --start 1D0 -1d-3", "p5 --start 1 -0.001"),
        ("raydan2 --n 1,000", "raydan2 --n 1000"),
        ("raydan2 --N=1e3", "raydan2 --n 1000"),
        ("P5 --EPS 1D-2 --Build EARLY", "p5 --gtol 0.01 --build early"),
        ("p5 --option C1=0.3", "p5 --c1 0.3"),
        ("p5 --option BUILD=EARLY_BUILD,c1=3D-1", "p5 --build early --c1 0.3"),
        ("tridia --ARITHMETIC CDC170", "tridia --arithmetic cdc170"),
        (
            "p5 --method HS --option Powell-Restart=OFF",
            "p5 --method hs --option powell_restart=false",
        ),
        ("p5 --method dy --option LINE_SEARCH=Exact", "p5 --method dy --option line_search=exact"),
    ],
)
def test_the_same_run(fmcga, typed, plain):
    default = fmcga(f"trace {plain.split()[0]}")
    assert fmcga(f"TRACE {typed}") == fmcga(f"trace {plain}") != default


@pytest.mark.parametrize(
    "typed", ["fr, prp", "FR prp", "fr ,prp,", "'fr, prp'", "fr --methods prp"]
)
def test_lists(fmcga, typed):
    rows = json.loads(fmcga(f"compare --methods {typed} --problems P5, brent --json"))
    assert [(r["problem"], r["method"]) for r in rows] == [
        (p, m) for p in ("p5", "brent") for m in ("fr", "prp")
    ]


def test_a_path_keeps_its_letter_case(fmcga, tmp_path):
    fmcga("compare --problems p5 --CSV=Race.CSV")
    assert [path.name for path in tmp_path.iterdir()] == ["Race.CSV"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("--start 1,5 2,5", "could be decimal"),
        ("--start 1,000", "neither thousands nor decimals"),
        ("--start 1,,2", "expected a number"),
        ("--n 1.000", "write 1 or 1000"),
        ("--n 10,20", "give one number"),
        ("--eps 0,001", "point and not a comma"),
        ("--eps 1,000", "write 1000 or 1.000"),
        ("--eps -1e-3", "positive"),
        ("--option c1", "NAME=VALUE"),
        ("--c1 0.1 --option c1=0.2", "twice"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(fmcga, typed, cause):
    (line,) = fmcga(f"run rosenbrock {typed}", status=2).splitlines()
    assert cause in line
