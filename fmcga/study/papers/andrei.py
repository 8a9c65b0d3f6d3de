"""Andrei's experiment, on our problems: does a secant step after the search pay?"""

import itertools
import math
from collections.abc import Sequence

from ...problems import available_problems, get_problem
from .._figures import Plot
from .._output import print_table, say, with_progress
from .._plots import draw_profiles
from .._profiles import ratios, within
from .._rows import Row, costs, measure
from . import published

METHODS = "dy", "scalcg", "prp", "dl"
SIZES = 1000, 2000
OPTIONS = {"line_search": "weak-wolfe", "c1": 1e-4, "c2": 0.9, "gtol": 1e-6, "maxiter": 2000}
FIGURES = {"iterations": "iterations", "evaluations": "nf", "time": "seconds"}
FACTORS = 1, 1.5, 2, 4, math.inf
VARIANTS = "accelerated", "plain"


def report(plot: Plot) -> bool:
    problems = [get_problem(name, n) for name in available_problems(scalable=True) for n in SIZES]
    runs: dict[str, tuple[list[Row], list[Row]]] = {method: ([], []) for method in METHODS}
    for method, problem in with_progress(list(itertools.product(METHODS, problems))):
        for rows, accelerate in zip(runs[method], (True, False), strict=True):
            options = OPTIONS | {"accelerate": accelerate}
            rows.append(measure(problem, method, options, paired=True)[0])

    paper = published("andrei")
    say(
        f"{paper['source']}\n\n"
        f"Here: {len(problems) // len(SIZES)} problems at n = {' and '.join(map(str, SIZES))}, "
        f"in place of its 750; {OPTIONS['maxiter']} iterations at most. "
        "As there: f and g together, weak Wolfe steps (1e-4, 0.9), max|g| <= 1e-6, and wins "
        "counted only where both runs end within 1e-3 in f.\n\n"
        "Wins, as accelerated : plain : tied\n"
    )
    wins = {method: _wins(*runs[method]) for method in METHODS}
    _print_wins(paper["dy"], wins)
    print("\nPerformance profile in time: the share solved within a factor of the faster\n")
    table = [["", "", *(f"{factor:g}" for factor in FACTORS[:-1]), "any"]]
    for method in METHODS:
        slowness = ratios([costs(rows, "seconds") for rows in runs[method]])
        for variant, row in zip(VARIANTS, slowness, strict=True):
            table.append([method.upper(), variant, *(f"{within(row, t):.2f}" for t in FACTORS)])
    print_table(table, left=(0, 1))

    print("\nDoes its conclusion hold here?")
    solved = {m: [sum(r["outcome"] == "solved" for r in rows) for rows in runs[m]] for m in METHODS}
    _judge("takes fewer iterations", [m for m, w in wins.items() if _ahead(w["iterations"])])
    _judge("takes less time", [m for m, w in wins.items() if _ahead(w["time"])])
    _judge("solves more problems", [m for m in METHODS if _ahead(solved[m])])
    _judge(
        "takes more evaluations", [m for m, w in wins.items() if _ahead(w["evaluations"][1::-1])]
    )
    if plot is not None:
        panels = {
            f"{m.upper()}: time": [
                (v, costs(r, "seconds")) for v, r in zip(VARIANTS, runs[m], strict=True)
            ]
            for m in METHODS
        }
        draw_profiles(plot, panels)
    return True


def _wins(accelerated: list[Row], plain: list[Row]) -> dict[str, list[int]]:
    pairs = [
        (a, p)
        for a, p in zip(accelerated, plain, strict=True)
        if a["outcome"] == p["outcome"] == "solved" and abs(a["f"] - p["f"]) < 1e-3
    ]
    signs = {
        name: [(a[key] > p[key]) - (a[key] < p[key]) for a, p in pairs]
        for name, key in FIGURES.items()
    }
    return {name: [row.count(sign) for sign in (-1, 1, 0)] for name, row in signs.items()}


def _print_wins(printed: Row, wins: dict[str, dict[str, list[int]]]) -> None:
    total = printed["compared"]
    theirs = {
        name: [*printed[name], total - sum(printed[name])] for name in FIGURES if name in printed
    }
    table: list[list[object]] = [["", "", "compared", *FIGURES]]
    for method, kind, counts in (
        ("dy", "printed", theirs),
        *((m, "computed", wins[m]) for m in wins),
    ):
        cells = (":".join(f"{c:4}" for c in counts.get(name, ())) or "-" for name in FIGURES)
        table.append([method.upper(), kind, sum(counts["iterations"]), *cells])
    print_table(table, left=(0, 1))


def _ahead(counts: Sequence[int]) -> bool:
    return counts[0] > counts[1]


def _judge(claim: str, holds: list[str]) -> None:
    verdict = "holds for " + (", ".join(holds).upper() or "none")
    say(f"Acceleration {claim}: {'holds for all four' if len(holds) == 4 else verdict}.", 2)
