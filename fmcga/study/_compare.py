"""`compare`: the arguments of a race, and its table, files and profiles."""

import contextlib
import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .._common.checks import starting_point
from .._common.types import Whole
from ..methods.options import as_given
from ..problems import Problem
from ._entrants import Entrant, Entry, enter
from ._figures import Plot, check_plot
from ._output import Path, check_writable, escaped, say, with_progress
from ._plots import draw_profiles
from ._race import GTOL, MAXITER, race
from ._rows import Row, Rows, as_csv, as_json, costs, print_rows
from ._setup import Named, as_problem, is_file

STOPS = "gmax", "report"


def compare(
    methods: Entry | Iterable[Entry],
    problems: Named | Iterable[Named],
    n: Whole | None = None,
    *,
    start: ArrayLike | None = None,
    options: Mapping[str, Any] | None = None,
    stop: str = "gmax",
    csv: Path | None = None,
    json: Path | None = None,
    plot: Plot = None,
) -> list[Row]:
    """Run each method on each problem, and print a table.

    Parameters
    ----------
    methods : list of str, callable or tuple
        As for `minimize`, or with options of its own, as in ``("fmcga", {"c1": 0.3})``.
        One that fails or raises gets a row that says so.
    problems : list of str or Problem
        Names, paths of ``.py`` files, or your own problems. A file that cannot be loaded gets
        rows that say why, unless it is the only problem. Files run in this Python session.
    n : int, optional
        The size of the named problems.
    start : array_like, optional
        The start of every problem, repeated to fill its n. A problem whose n it cannot fill gets
        rows that say so, unless it is the only one.
    options : dict, optional
        As for `minimize`; each goes to the methods that have it. The defaults are ``gtol``
        1e-6 and ``maxiter`` 10,000.
    stop : {"gmax", "report"}, optional
        With "report", runs stop as in `listing`, and "fmcga" is exactly the run of `listing`.
        ``gtol`` then sets eps, and ``norm`` is refused.
    csv, json : path, optional
        Where to write the rows, under any name that does not end in ``.py``. "-" prints them in
        place of the table. After Ctrl-C, the rows that were finished are still printed and written.
    plot : path or matplotlib.figure.Figure, optional
        Where to draw the runs on one problem, or performance profiles for several.

    Returns
    -------
    list of dict
        With the keys problem, n, method, iterations, nf, ng, calls, efe, seconds, f, gmax
        (the largest entry of the gradient), outcome, gradient ("given" or "differences"),
        f_start (F at the start) and note (what is amiss with the gradient, or "").
        A figure that is lacking is None.
    """
    named: list[Any] = [problems] if _is_one(problems) else list(problems)  # type: ignore[arg-type]
    if not named:
        raise ValueError("problems must name at least one")
    if stop not in STOPS:
        raise ValueError(f"stop must be 'gmax' or 'report', got {stop!r}")
    start = None if start is None else starting_point(start, "start")
    _check_outputs(csv, json)
    check_plot(plot)
    # A file may change the current folder.
    csv, json, plot = (_anchored(path) for path in (csv, json, plot))
    chosen = [problem if is_file(problem) else as_problem(problem, n) for problem in named]
    shared, alone = as_given(options), len(chosen) == 1
    entrants = enter(methods, options, next((p.n for p in chosen if isinstance(p, Problem)), 0))
    if stop == "report":
        _check_reports_rule(entrants)

    rows = Rows()
    runs = with_progress(range(len(chosen) * len(entrants)))
    results = race(chosen, start, entrants, stop, plot if alone else None)
    try:
        # What a file prints must not mix with rows that go to standard output.
        aside = contextlib.redirect_stdout(sys.stderr)
        with aside if "-" in (csv, json) else contextlib.nullcontext(), contextlib.closing(results):
            for _, row in zip(runs, results, strict=True):
                rows.append(row)
        if plot is not None and not alone:
            _draw(plot, rows, [entrant.label for entrant in entrants])
    finally:  # Ctrl-C must not lose the runs that were done
        if rows:
            _hand_over(rows, _stopping_rule(stop, shared, entrants), csv, json)
    return rows


def _check_reports_rule(entrants: Sequence[Entrant]) -> None:
    if any("norm" in entrant.options for entrant in entrants):
        raise ValueError("the report's stopping rule cannot be combined with norm")
    if any(entrant.options.get("gtol") == 0 for entrant in entrants):
        raise ValueError("the report's stopping rule needs an eps, or gtol, above 0")


def _check_outputs(csv: Path | None, json: Path | None) -> None:
    for flag, path in ("--csv", csv), ("--json", json):
        if path is not None and path != "-":
            if is_file(name := os.fsdecode(path)):  # as a shell makes of --csv *.py
                raise ValueError(
                    f"{flag} would write the rows over the Python file {name}; "
                    f"give the output a name, as in {flag} marks.{flag[2:]}, or put the flag last"
                )
            check_writable(path)
    if csv == json is not None:
        raise ValueError(f"csv and json cannot both go to {csv!r}")


def _draw(plot: Plot, rows: Rows, labels: Sequence[str]) -> None:
    panels = {
        figure: [(label, costs(rows[i :: len(labels)], figure)) for i, label in enumerate(labels)]
        for figure in ("iterations", "calls", "seconds")
    }
    draw_profiles(plot, panels)


def _hand_over(rows: Rows, rule: str, csv: Path | None, json: Path | None) -> None:
    """Write the files first, since printing can fail. Print even if they cannot be written."""
    texts = {csv: as_csv(rows), json: as_json(rows)}
    try:
        for path, text in texts.items():
            if path is not None and path != "-":
                with open(path, "w", encoding="utf-8", errors="backslashreplace") as file:
                    file.write(text)
    finally:
        if "-" in texts:
            print(escaped(texts["-"]), end="")
            for note in _first_notes(rows):
                print(note, file=sys.stderr)
        else:
            say(f"{rule}\n")
            print_rows(rows)
            for note in *_first_notes(rows), *_note_on_differences(rows):
                say(f"\n{note}")


def _anchored(path: Any) -> Any:
    return os.path.abspath(path) if isinstance(path, (str, os.PathLike)) and path != "-" else path


def _is_one(problems: object) -> bool:
    return isinstance(problems, str) or not isinstance(problems, Iterable)


def _stopping_rule(stop: str, options: Row, entrants: Sequence[Entrant]) -> str:
    if stop == "report":
        return (
            f"Stopping rule: the 1984 report's, a Euclidean |g| below {_eps(options, entrants)}. "
            "fmcga has the other arguments that it has in 'fmcga run'."
        )
    norm = options.get("norm", math.inf)
    size = "max|g|" if norm == math.inf else f"the {norm:g}-norm of g"
    return (
        f"Stopping rule: {size} <= {options.get('gtol', GTOL):g}, within "
        f"{options.get('maxiter', MAXITER):g} iterations. For the 1984 report's, use --stop report."
    )


def _eps(shared: Row, entrants: Sequence[Entrant]) -> str:
    """Word the eps of the report's rule, which a gtol sets for all the methods or for one."""
    gtols = {entrant.options.get("gtol") for entrant in entrants}
    gtol = next(iter(gtols)) if len(gtols) == 1 else shared.get("gtol")
    eps = "1e-4 (1e-6 for the built-in brent)" if gtol is None else f"{gtol:g}"
    return eps if len(gtols) == 1 else f"{eps}, or below the gtol in a method's label"


def _first_notes(rows: Sequence[Row]) -> list[str]:
    """Return one note for each problem that has any, since its others would say much the same."""
    notes: dict[str, str] = {}
    for row in rows:
        if row["note"]:
            notes.setdefault(row["problem"], row["note"])
    return list(notes.values())


def _note_on_differences(rows: Sequence[Row]) -> list[str]:
    names = dict.fromkeys(row["problem"] for row in rows if row["gradient"] == "differences")
    note = (
        "There is no gradient named jac in {}, so differences were used: "
        "nf includes their calls, and ng is 0."
    )
    return [note.format(", ".join(names))] if names else []
