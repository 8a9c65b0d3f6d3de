"""The rows of a comparison: how one is measured, and how they are shown and written."""

import csv
import io
import itertools
import json
import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..methods.minimize import minimize
from ..methods.result import Result
from ..problems import Problem
from ..problems._file import located
from ._output import Path, column_widths, line_width, print_table
from ._port_call import Arguments, as_result, call_port, gradient_of

Row: TypeAlias = dict[str, Any]
Rule: TypeAlias = str | Callable[..., Any]

OUTCOMES = {
    0: "solved",
    1: "iteration limit",
    2: "lost in rounding",
    3: "non-finite",
    4: "call limit",
    5: "time limit",
    6: "unbounded",
    7: "wrong gradient",
}
FORMATS = {"seconds": ".4f", "f": ".4e", "gmax": ".1e"}
FIGURES = "iterations", "nf", "ng", "calls", "efe", "seconds", "f", "gmax"


def label(rule: Rule) -> str:
    return rule.lower() if isinstance(rule, str) else getattr(rule, "__name__", "rule")


def measure(problem: Problem, rule: Rule, options: Mapping[str, Any], paired: bool = False) -> Row:
    """Run one method on one problem. If paired, each value comes with its gradient."""
    jac = gradient_of(problem)
    fun = (lambda x: (problem.fun(x), jac(x))) if paired else problem.fun
    form = paired or problem.jac
    return _row(problem, rule, lambda: minimize(fun, problem.x0, (), rule, form, options=options))


def measure_port(problem: Problem, arguments: Arguments, monitor: Any) -> Row:
    """Run `fmcg1` itself, which counts no call for the gradient that it returns."""

    def run() -> Result:
        result = as_result(*call_port(problem, arguments, monitor))
        result.jac = gradient_of(problem)(result.x.copy())
        return result

    return _row(problem, "fmcga", run)


def _row(problem: Problem, rule: Rule, run: Callable[[], Result]) -> Row:
    row: Row = {"problem": problem.name, "n": problem.n, "method": label(rule)}
    started = time.perf_counter()
    try:
        r = run()
    except Exception as error:  # the user's function or rule, which must not end the race
        cause = located(error) or f"{type(error).__name__}: {error}"
        return row | dict.fromkeys(FIGURES) | {"outcome": " ".join(f"error: {cause}".split())}
    counts = r.nit, r.nfev, r.njev, r.nfev + r.njev, r.nfev + problem.n * r.njev
    reals = time.perf_counter() - started, float(r.fun), float(np.abs(r.jac).max())
    figures = *counts, *(v if math.isfinite(v) else None for v in reals)
    return row | dict(zip(FIGURES, figures, strict=True)) | {"outcome": OUTCOMES[r.status]}


def costs(rows: Sequence[Row], figure: str) -> list[float]:
    """Return one figure of each row, with inf for a failure."""
    return [row[figure] if row["outcome"] == "solved" else math.inf for row in rows]


def print_rows(rows: Sequence[Row]) -> None:
    """Print one table. If that is too wide, the problem and n become headings within it."""
    table = [list(rows[0]), *([_cell(*item) for item in row.items()] for row in rows)]
    if sum(width + 2 for width in column_widths(table)) <= line_width():
        return print_table(table, left=(0, 2, 11))
    grouped: list[Sequence[str]] = [table[0][2:]]
    for before, row in itertools.pairwise(table):
        grouped += [f"{row[0]}, n = {row[1]}"] * (row[:2] != before[:2])
        grouped.append([f" {row[2]}", *row[3:]])
    print_table(grouped, left=(0, 9))


def _cell(name: str, value: object) -> str:
    return "-" if value is None else format(value, FORMATS.get(name, ""))


def write_rows(rows: Sequence[Row], csv_path: Path | None, json_path: Path | None) -> None:
    table = io.StringIO()
    lines = [list(rows[0]), *(map(_as_text, row.values()) for row in rows)]
    csv.writer(table, lineterminator="\n").writerows(lines)
    for path, text in (csv_path, table.getvalue()), (json_path, json.dumps(rows, indent=1) + "\n"):
        if path == "-":
            print(text, end="")
        elif path is not None:
            with open(path, "w", encoding="utf-8") as file:
                file.write(text)


def _as_text(cell: object) -> object:
    """Put an apostrophe before a name that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in tuple("=+-@") else cell
