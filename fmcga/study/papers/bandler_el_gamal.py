"""The six runs of the 1984 report."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from ..._common.formats import e_format, scaled_format
from ..._common.record import Iteration
from ..._common.types import Vector
from ...fmcg1 import Iflag
from ...problems import get_problem
from .._figures import Plot, finish, new_panels
from .._output import marked, print_table, say
from .._port_call import arguments_for, call_port
from . import published
from .table_ii import print_table_ii

TITLE = "Bandler and El-Gamal, report SOS-84-7-U, 1984"
ARITHMETICS = {"CDC 170": "cdc170", "double": "double"}
MARKERS = {"CDC 170": "+", "double": "x"}  # both show where the two coincide


class Repeat(NamedTuple):
    """A printed run, made again. Each dict has its figures by name, in the report's format."""

    start: dict[str, str]
    end: dict[str, str]
    counts: dict[str, str]
    flag: Iflag
    records: list[Iteration]


def report(plot: Plot) -> bool:
    """Sum up all six runs."""
    paper = published("bandler_el_gamal")
    runs = paper["runs"]
    repeats = [_repeat_in_both(run) for run in runs]
    rows: list[Any] = [["run", "", "iterations ", "EFE ", "final F ", "same digits "]]
    same = dict.fromkeys(ARITHMETICS, 0)
    for run, both in zip(runs, repeats, strict=True):
        end, counts = _figures(**run["solution"]), _scanned_counts(run)
        read = f", read as {run['iterations']}" if "iterations" in run.get("scanned", ()) else ""
        rows.append(
            [
                _name(run),
                "1984",
                f"{counts['iterations']}{read} ",
                f"{counts['EFE']} ",
                f"{end['F']} ",
                "",
            ]
        )
        for name, ours in both.items():
            agree = sum(ours.end[key] == text for key, text in end.items())
            same[name] += agree
            cells = [
                marked(ours.counts[k], ours.counts[k] == counts[k]) for k in ("iterations", "EFE")
            ]
            cells.append(marked(ours.end["F"], ours.end["F"] == end["F"]))
            rows.append(["", name, *cells, marked(f"{agree} of {len(end)}", agree == len(end))])
    matches = sum(map(_counts_match, runs, repeats))
    printed = sum(2 * run["n"] + 1 for run in runs)
    print(f"{TITLE}\n")
    print_table(rows, left=(0, 1))
    say(
        "\nA star marks what equals the scanned copy. The last column counts the final F and the "
        "entries of x and of the gradient that agree in every printed digit. EXP2 uses the early "
        f"build.\n\n{matches} of {len(runs)} runs match the report's iterations and EFE, as we "
        f"read them, in both arithmetics. Of the {printed} final numbers, {same['CDC 170']} agree "
        f"in the CDC's arithmetic and {same['double']} in double precision. 'fmcga report tridia' "
        "shows the numbers themselves, as do nondia, exp2 and brent.\n"
    )
    print_table_ii(paper["table_ii_efe"], runs[:4])
    if plot is not None:
        _draw(plot, runs[:2], repeats[:2])
    return matches == len(runs)


def report_digits(problem: str, plot: Plot) -> bool:
    """Show every printed number of one problem's runs."""
    runs = [run for run in published("bandler_el_gamal")["runs"] if run["problem"] == problem]
    repeats = [_repeat_in_both(run) for run in runs]
    print(TITLE)
    for run, both in zip(runs, repeats, strict=True):
        rows: list[Any] = [
            f"\n{_name(run)}, with the {run['build']} build",
            ["", "1984", *both, ""],
        ]
        parts = {
            "start": _figures(**run["start"]),
            "end": _figures(**run["solution"]),
            "counts": _scanned_counts(run),
        }
        readings = run.get("misread", {}) | {k: run[k] for k in run.get("scanned", ())}
        for (part, printed), heading in zip(
            parts.items(), ("Starting point", "Solution", "Counts"), strict=True
        ):
            rows.append(heading)
            for name, text in printed.items():
                ours = [getattr(repeat, part)[name] for repeat in both.values()]
                read = part != "start" and name in readings
                rows.append([f"  {name}", text, *ours, f"read as {readings[name]}" if read else ""])
                if any(other != text for other in ours):
                    rows.append(["", "", *(_carets(text, other) for other in ours), ""])
        print_table(rows, left=(0, 4))
        if "lw" in readings:
            say(f"The scan has LW = {run['scanned']['lw']}, too little; we read it as {run['lw']}.")
    say(
        "\nCarets mark the digits that differ from the scanned copy of 1984, and the whole number "
        "if its sign or size differs. 'read as' is our reading where we take the scan to be wrong."
    )
    if plot is not None:
        _draw(plot, runs, repeats)
    return all(map(_counts_match, runs, repeats))


def _name(run: dict[str, Any]) -> str:
    start = ", ".join(f"{float(text):g}" for text in run["start"]["x"])
    which = f"from ({start})" if run["problem"] == "brent" else f"n = {run['n']}"
    return f"{run['problem'].upper()} {which}"


def _figures(f: str, x: list[str], g: list[str]) -> dict[str, str]:
    entries = {f"{v}{i}": t for v, texts in (("x", x), ("g", g)) for i, t in enumerate(texts, 1)}
    return {name: text.strip() for name, text in {"F": f, **entries}.items()}


def _counts(iflag: int, iterations: int, efe: int) -> dict[str, str]:
    return {"IFLAG": str(int(iflag)), "iterations": str(iterations), "EFE": str(efe)}


def _scanned_counts(run: dict[str, Any]) -> dict[str, str]:
    scanned = run | run.get("scanned", {})
    return _counts(scanned["iflag"], scanned["iterations"], scanned["efe"])


def _counts_match(run: dict[str, Any], both: dict[str, Repeat]) -> bool:
    read = _counts(run["iflag"], run["iterations"], run["efe"])
    return all(repeat.counts == read for repeat in both.values())


def _repeat_in_both(run: dict[str, Any]) -> dict[str, Repeat]:
    problem = get_problem(run["problem"], run["n"])
    problem = dataclasses.replace(problem, x0=np.array(run["start"]["x"], float))

    def formatted(flag: Iflag, x: Vector) -> dict[str, str]:
        return _figures(scaled_format(flag.f), list(map(e_format, x)), list(map(e_format, flag.g)))

    both = {}
    for name, arithmetic in ARITHMETICS.items():
        arguments = arguments_for(problem, arithmetic=arithmetic)
        records: list[Iteration] = []
        start = formatted(*call_port(problem, arguments._replace(iterm=0)))
        flag, x = call_port(problem, arguments, records.append)
        counts = _counts(flag, flag.iterations, flag.efe)
        both[name] = Repeat(start, formatted(flag, x), counts, flag, records)
    return both


def _carets(printed: str, ours: str) -> str:
    if len(printed) != len(ours) or printed.partition("E")[2] != ours.partition("E")[2]:
        return "^" * len(ours)
    return "".join(" " if a == b else "^" for a, b in zip(printed, ours, strict=True))


def _draw(plot: Plot, runs: list[Any], repeats: list[dict[str, Repeat]]) -> None:
    """Show each run's final gradient three ways, and how far apart the two arithmetics are."""
    *gradients, drift = panels = new_panels(plot, len(runs) + 1)
    for i, (panel, run, both) in enumerate(zip(gradients, runs, repeats, strict=True)):
        entries, printed = np.arange(1, run["n"] + 1), np.array(run["solution"]["g"], float)
        panel.semilogy(
            entries, abs(printed), "ko", fillstyle="none", markersize=10, label="printed in 1984"
        )
        for name, repeat in both.items():
            panel.semilogy(entries, abs(repeat.flag.g), MARKERS[name], markersize=7, label=name)
        panel.set(
            title=_name(run), xlabel="entry i", ylabel="final |g_i|", xlim=(0.5, run["n"] + 0.5)
        )
        pairs = zip(*(repeat.records for repeat in both.values()), strict=False)
        distances = [np.linalg.norm(one.x - other.x) for one, other in pairs]
        drift.semilogy(
            range(1, len(distances) + 1), distances, ".-", color=f"C{i + 2}", label=_name(run)
        )
    drift.set(title="CDC 170 against double", xlabel="iteration", ylabel="distance between their x")
    drift.legend()
    for panel in panels:
        panel.xaxis.get_major_locator().set_params(integer=True)
    finish(plot, panels)
