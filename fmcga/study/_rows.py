"""The rows of a comparison: how one is measured, and how they are shown and written."""

import csv
import io
import itertools
import json
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._common.calling import as_vector
from .._common.pairs import is_given
from .._common.types import Vector
from ..methods.minimize import minimize
from ..methods.result import Result
from ..problems import Problem, located
from ._entrants import Rule, label
from ._first_value import noting_first_value
from ._gradients import gradient_at, gradient_of
from ._output import NARROWEST, column_widths, escaped, line_width, print_table
from ._port_call import Arguments, as_result, call_port

Row: TypeAlias = dict[str, Any]
Measured: TypeAlias = tuple[Row, Vector | None]  # and the final point, unless there was an error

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
PRINTED = "problem", "n", "method", *FIGURES, "outcome"  # no more would fit


class Rows(list[Row]):
    """A list that a prompt or a notebook does not spell out again below its table."""

    __str__ = list.__repr__

    def __repr__(self) -> str:
        return f"<{len(self)} rows; index or print them to see the figures>"


def measure(
    problem: Problem, rule: Rule, options: Mapping[str, Any], paired: bool = False
) -> Measured:
    """Run one method on one problem. If paired, each value comes with its gradient."""

    def run(problem: Problem) -> Result:
        jac = gradient_of(problem)
        fun = (lambda x: (problem.fun(x), jac(x))) if paired else problem.fun
        return minimize(fun, problem.x0, (), rule, paired or problem.jac, options=options)

    return _row(problem, rule, run)


def measure_port(problem: Problem, arguments: Arguments, monitor: Any) -> Measured:
    """Run `fmcg1` itself, which counts no call for the gradient that it returns."""

    def run(problem: Problem) -> Result:
        flag, x = call_port(problem, arguments, monitor)
        result = as_result(flag, x)
        result.jac = as_vector(gradient_at(problem, x), problem.n, "jac")
        return result

    return _row(problem, "fmcga", run)


def error_row(problem: str, n: int | None, method: str, cause: str) -> Row:
    outcome = " ".join(f"error: {cause}".split())
    return {
        "problem": problem,
        "n": n,
        "method": method,
        **dict.fromkeys(FIGURES),
        "outcome": outcome,
        "gradient": None,
        "f_start": None,
        "note": "",
    }


def _row(problem: Problem, rule: Rule, run: Callable[[Problem], Result]) -> Measured:
    noted: list[float] = []
    problem = noting_first_value(problem, noted)
    started = time.perf_counter()
    try:
        r = run(problem)
    except (Exception, SystemExit) as error:  # the user's own code, which must not end the race
        cause = located(error) or f"{type(error).__name__}: {error}"
        return error_row(problem.name, problem.n, label(rule), cause), None
    ng = r.njev if is_given(problem.jac) else 0  # the calls for differences are in nfev
    counts = r.nit, r.nfev, ng, r.nfev + ng, r.nfev - r.uncounted + problem.n * ng
    reals = time.perf_counter() - started, float(r.fun), float(np.abs(r.jac).max())
    figures = zip(FIGURES, (*counts, *map(_if_finite, reals)), strict=True)
    row = {"problem": problem.name, "n": problem.n, "method": label(rule), **dict(figures)}
    gradient = "given" if is_given(problem.jac) else "differences"
    row |= {"outcome": OUTCOMES[r.status], "gradient": gradient}
    return row | {"f_start": _if_finite(noted[0]) if noted else None, "note": ""}, r.x


def _if_finite(figure: float) -> float | None:
    return figure if math.isfinite(figure) else None


def costs(rows: Sequence[Row], figure: str) -> list[float]:
    """Return one figure of each row, with inf for a failure."""
    return [row[figure] if row["outcome"] == "solved" else math.inf for row in rows]


def print_rows(rows: Sequence[Row]) -> None:
    """Print one table. If that is too wide, the problem and n become headings within it.

    The cause of an error then stands below its row, once for all the rows that share it.
    """
    table = [list(PRINTED), *map(_cells, rows)]
    if sum(width + 2 for width in column_widths(table)) <= line_width():
        return print_table(table, left=(0, 2, 11))
    grouped: list[Sequence[str]] = [table[0][2:]]
    for (problem, n), lines in itertools.groupby(table[1:], lambda row: row[:2]):
        grouped.append(problem if n == "-" else f"{problem}, n = {n}")
        for outcome, alike in itertools.groupby(lines, lambda row: row[-1]):
            short, _, cause = outcome.partition(": ")
            grouped += [[f" {row[2]}", *row[3:-1], short] for row in alike]
            if cause:
                grouped.append(f"  {outcome}")
    if sum(width + 1 for width in column_widths(grouped)) > line_width() + 1:
        grouped = [line for row in grouped for line in _with_label_above(row)]
    print_table(grouped, left=(0, 9))


def _with_label_above(row: Sequence[str]) -> list[Sequence[str]]:
    """Give a long label a line of its own, so that it is not cut in two."""
    return [row] if isinstance(row, str) or len(row[0]) <= NARROWEST else [row[0], ["", *row[1:]]]


def _cells(row: Row) -> list[str]:
    """The column `gradient` would not fit, so it joins the first where it matters."""
    name, *cells = (
        "-" if row[key] is None else escaped(format(row[key], FORMATS.get(key, "")))
        for key in PRINTED
    )
    return [f"{name} (by differences)" if row["gradient"] == "differences" else name, *cells]


def as_csv(rows: Sequence[Row]) -> str:
    return _csv_line(rows[0].keys()) + "".join(_csv_line(row.values()) for row in rows)


def as_json(rows: Sequence[Row]) -> str:
    return json.dumps(rows, indent=1) + "\n"


def _csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    # An older Python quotes a carriage return only if the line's ending has one.
    csv.writer(line, lineterminator="\r\n").writerow(map(_as_text, cells))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _as_text(cell: object) -> object:
    """Put an apostrophe before a name that a spreadsheet would take for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in tuple("=+-@") else cell
