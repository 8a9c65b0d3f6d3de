"""The six runs and Table II of the 1984 report."""

import dataclasses
from typing import Any

import numpy as np

from ..._common.formats import scaled_format
from ..._common.types import Vector
from ...fmcg1 import Iflag
from ...problems import get_problem
from .. import _plots
from .._compare import costs, measure
from .._listing import call_port
from .._output import Path, marked, print_table
from .._setup import arguments_of
from . import published

TODAY = "lbfgs", "conmin", "scalcg", "beale", "hz", "prp+", "dy", "fr"
RULE = {"gtol": 1e-4, "norm": 2}  # that of the four runs in Table II
LEGEND = """
Each pair is printed, computed; * marks agreement. Counts must be equal, and x, F and the
gradient agree to a relative 1e-4. TRIDIA ends in rounding noise (the CDC had 48 bits), so its F
and gradient need only be no larger, and x has 1e-7 to spare. EXP2 uses the early build."""


def report(plot: Path | None) -> bool:
    paper = published("bandler_el_gamal")
    runs = paper["runs"]
    results = [_repeat(run) for run in runs]
    verdicts = [_verdict(run, *result) for run, result in zip(runs, results, strict=True)]
    rows = [["run", "IFLAG", "iterations", "EFE", "F", "x", "gradient"]]
    for run, (flag, _), agrees in zip(runs, results, verdicts, strict=True):
        start = ", ".join(f"{float(text):g}" for text in run["start"]["x"])
        label = f"from ({start})" if run["problem"] == "brent" else f"n={run['n']}"
        cells = [
            f"{run['iflag']} {int(flag)}",
            f"{run['iterations']} {flag.iterations:3}",
            f"{run['efe']} {flag.efe:4}",
            f"{run['solution']['f']} {scaled_format(flag.f)}",
            *("agrees" if agreed else "DIFFERS" for agreed in agrees[4:]),
        ]
        rows.append([f"{run['problem'].upper()} {label}", *map(marked, cells, agrees)])
    matches = sum(map(all, verdicts))
    print("Bandler and El-Gamal, report SOS-84-7-U, 1984\n")
    print_table(rows)
    print(f"{LEGEND}\n\n{matches} of {len(runs)} runs match.\n")
    _table_ii(paper["table_ii_efe"], runs[:4], [flag.efe for flag, _ in results[:4]], plot)
    return matches == len(runs)


def _repeat(run: dict[str, Any]) -> tuple[Iflag, Vector]:
    problem = get_problem(run["problem"], run["n"])
    problem = dataclasses.replace(problem, x0=np.array(run["start"]["x"], float))
    return call_port(problem, 0, None, **arguments_of(run))


def _verdict(run: dict[str, Any], flag: Iflag, x: Vector) -> list[bool]:
    """Tell whether IFLAG, the iterations, EFE, F, x and the gradient agree."""
    counts = [flag == run["iflag"], flag.iterations == run["iterations"], flag.efe == run["efe"]]
    f, point, g = (np.array(run["solution"][name], float) for name in "fxg")
    if run["problem"] == "tridia":
        near = np.allclose(x, point, 1e-4, 1e-7)
        return [*counts, bool(flag.f <= f), near, bool(abs(flag.g).max() <= abs(g).max())]
    pairs = (flag.f, f), (x, point), (flag.g, g)
    return counts + [np.allclose(ours, theirs, 1e-4, 0.0) for ours, theirs in pairs]


def _table_ii(table: Any, runs: list[Any], port: list[int], plot: Path | None) -> None:
    problems = [get_problem(run["problem"], run["n"]) for run in runs]
    computed: dict[str, Any] = {"FMCGA": port}
    for method in "OPCG2", *TODAY:
        computed[method] = costs([measure(p, method, RULE) for p in problems], "efe")
    rows = [["code", "", *table["columns"]]]
    for code in [name for name in table if name != "columns"] + list(TODAY):
        printed = table.get(code, [None] * len(runs))
        if code in table:
            rows.append([code, "printed", *(marked(efe or "-", False) for efe in printed)])
        if code in computed:
            cells = (marked(a, a == b) for a, b in zip(computed[code], printed, strict=True))
            rows.append([code, "computed", *cells])
    print("Table II: EFE = calls of F + n * calls of the gradient, to reach |g| < 1e-4\n")
    print_table(rows, left=(0, 1))
    if plot is not None:
        _plots.draw_profiles(plot, {"EFE on Table II, computed": list(computed.items())})
