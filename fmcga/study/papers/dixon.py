"""Tables 2 and 3 of Dixon, Ducksbury and Singh, and the conclusions that they drew."""

import math
from collections.abc import Sequence
from typing import Any

from ...problems import Problem, get_problem
from .._figures import Plot
from .._output import marked, print_table, say
from .._plots import draw_profiles
from .._rows import measure
from . import published

RULE = {"gtol": 1e-2, "norm": 2}  # the paper's g.g < 1e-4
WRONG_F = 0.01  # above the minimum by more than this, a run has failed, as the paper's F1 to F5
CODES = "OPCG1", "OPCG2", "OPCG3", "OPCG4", "FRCG"
FORMS = {"ours": False, "6.1": True}  # the option `published`

# Each claim is that the first code of every pair takes fewer EFE in all than the second.
CLAIMS = {
    "OPCG2 is the best of the five": [("OPCG2", code) for code in CODES if code != "OPCG2"],
    "FRCG is the worst of the five": [(code, "FRCG") for code in CODES if code != "FRCG"],
    "OPCG2 beats FRCG": [("OPCG2", "FRCG")],
    "The matrix H hurts": [("OPCG2", "OPCG1"), ("OPCG4", "OPCG3")],
    "Test 33 helps, without H": [("OPCG2", "OPCG4")],
    "OPCG2 beats the printed VA08A and VA14A": [("OPCG2", "VA08A"), ("OPCG2", "VA14A")],
}

Costs = dict[str, list[float]]  # EFE by code and problem; inf for a failure or a blank


def report(plot: Plot) -> bool:
    paper = published("dixon")
    say(paper["source"])
    everything: dict[str, Costs] = {form: {} for form in ("paper", *FORMS)}
    for title, table in paper["tables"].items():
        problems = [get_problem(f"p{number}", n) for number, n in table["columns"]]
        printed = {
            code: [e if isinstance(e, int) else math.inf for e in row]
            for code, row in table["efe"].items()
        }
        forms = {"paper": printed}
        for form, as_printed in FORMS.items():
            forms[form] = printed | {
                code: [_efe(p, code, as_printed) for p in problems] for code in CODES
            }
        print()
        _print_table(title, problems, table["efe"], forms)
        for form, costs in forms.items():
            for code, row in costs.items():
                everything[form].setdefault(code, []).extend(row)

    failures = ", ".join(f"{mark} {f}" for mark, f in paper["failures"].items())
    say(
        "\nFigures are EFE to reach the paper's g.g < 1e-4; a star marks agreement. 'ours' is this "
        "package's reading, and '6.1' is Algorithm 6.1 as printed (published=True). F is a run "
        f"that failed or stopped at a wrong f; in the paper that f was {failures}. A total is over "
        "the columns in which all rows of the five codes have a figure, marked +.\n"
    )
    for form in FORMS:
        pairs = [
            pair
            for c in CODES
            for pair in zip(everything["paper"][c], everything[form][c], strict=True)
            if pair[0] < math.inf
        ]
        print(f"'{form}' agrees in {sum(a == b for a, b in pairs)} of {len(pairs)} cells.")
    say(
        "The paper does not give its line search in full, and nothing here is tuned to a problem, "
        "so its conclusions are the better test. Each compares totals of EFE over the problems of "
        "both tables that the two codes solved.\n"
    )
    rows = [
        [claim, *(_verdict(pairs, costs) for costs in everything.values())]
        for claim, pairs in CLAIMS.items()
    ]
    print_table([["Does it hold?", *everything], *rows])
    if plot is not None:
        draw_profiles(
            plot,
            {f"EFE: {form}": [(c, costs[c]) for c in CODES] for form, costs in everything.items()},
        )
    return True


def _efe(problem: Problem, code: str, as_printed: bool) -> float:
    row, _ = measure(problem, code, RULE | {"published": as_printed})
    right = row["outcome"] == "solved" and row["f"] <= (problem.f_min or 0.0) + WRONG_F
    return row["efe"] if right else math.inf


def _print_table(
    title: str, problems: Sequence[Problem], texts: Any, forms: dict[str, Costs]
) -> None:
    columns = zip(*(costs[code] for costs in forms.values() for code in CODES), strict=True)
    shared = [max(column) < math.inf for column in columns]

    def total(row: list[float]) -> object:
        result = sum(efe for efe, counts in zip(row, shared, strict=True) if counts)
        return result if result < math.inf else "-"

    names = (
        f"{p.name.upper()}{'+' if counts else ' '}"
        for p, counts in zip(problems, shared, strict=True)
    )
    rows: list[Any] = [
        title,
        ["", "", *names, "total"],
        ["", "n", *(f"{p.n} " for p in problems), ""],
    ]
    for code, printed in texts.items():
        rows.append(
            [code, "paper", *(f"{efe or '-'} " for efe in printed), total(forms["paper"][code])]
        )
        for form in FORMS if code in CODES else ():
            pairs = zip(forms[form][code], printed, strict=True)
            cells = (marked(efe if efe < math.inf else "F", efe == theirs) for efe, theirs in pairs)
            rows.append(["", form, *cells, total(forms[form][code])])
    print_table(rows, left=(0, 1))


def _verdict(pairs: list[tuple[str, str]], costs: Costs) -> str:
    def is_cheaper(one: str, other: str) -> bool:
        return (
            sum(a - b for a, b in zip(costs[one], costs[other], strict=True) if a + b < math.inf)
            < 0
        )

    return "yes" if all(is_cheaper(*pair) for pair in pairs) else "no"
