"""Table II of the 1984 report, beside our relatives of its codes and today's methods."""

import math
from typing import Any

from ...problems import get_problem
from .._entrants import label
from .._output import marked, print_table, say
from .._port_call import arguments_for, call_port
from .._rows import costs, measure

STATED, PRINTED = "g.g < 1e-4", "|g| < 1e-4"
EPS = {PRINTED: 1e-4, STATED: 1e-2}
MAXITER = 10_000
FLETCHER_REEVES = {"restart_every": "n", "powell_restart": False}
# What each code was, and our nearest method with its options.
CODES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "BLALN": ("Buckley and LeNir's method of variable storage", "conmin", {}),
    "VA14A": ("Harwell's code with Powell's restarts of 1977", "beale", {}),
    "VA08A": ("Harwell's Fletcher-Reeves code", "fr", FLETCHER_REEVES),
    "OPCG2": ("Dixon, Ducksbury and Singh's code, the parent of FMCGA", "opcg2", {}),
    "CONGRA": ("Hatfield's Fletcher-Reeves code", "frcg", {}),
}
TODAY = "bfgs", "lbfgs", "hz", "prp+", "sd"


def print_table_ii(table: Any, runs: list[Any]) -> None:
    problems = [get_problem(run["problem"], run["n"]) for run in runs]

    def efe(method: str, options: dict[str, Any]) -> list[float]:
        rule = {"gtol": EPS[STATED], "norm": 2, "maxiter": MAXITER}
        return costs([measure(p, method, rule | options)[0] for p in problems], "efe")

    def cells(figures: list[Any], code: str = "") -> list[str]:
        pairs = zip(figures, table.get(code, [None] * len(runs)), strict=True)
        return [
            marked("fails" if a == math.inf else a or "-", a == b is not None) for a, b in pairs
        ]

    rows = [
        ["code", "", *table["columns"], "rule"],
        ["FMCGA", "printed", *cells(table["FMCGA"]), ""],
    ]
    for rule, eps in EPS.items():
        port = [call_port(p, arguments_for(p, eps=eps))[0].efe for p in problems]
        rows.append(["FMCGA", "computed", *cells(port, "FMCGA"), rule])
    for code, (_, method, options) in CODES.items():
        rows.append([code, "printed", *cells(table[code]), STATED])
        if code == method.upper():
            rows.append([code, "computed", *cells(efe(method, options), code), STATED])
        else:
            rows.append([f" {method}", "relative", *cells(efe(method, options)), STATED])
    rows += [[method, "computed", *cells(efe(method, {})), STATED] for method in TODAY]

    print("Table II: EFE = calls of F + n * calls of the gradient\n")
    print_table(rows, left=(0, 1, 6))
    say(
        f"\nThe report says that the table was made with {STATED}, and it quotes the other codes "
        f"from a paper with that rule. But its own row fits the stricter {PRINTED}. A run of "
        f"ours 'fails' if it does not stop within {MAXITER:,} iterations.\n\n"
        "A relative is our nearest method. It is not the same code, so its counts need not agree."
    )
    for code, (about, method, options) in CODES.items():
        say(f"{code} was {about}; ours is {label(method, options)}.", 2)
