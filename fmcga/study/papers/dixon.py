"""Tables 2 and 3 of Dixon, Ducksbury and Singh."""

import math
from collections import Counter

from ...methods.table import METHODS
from ...problems import get_problem
from .. import _plots
from .._compare import costs, measure
from .._output import Path, marked, print_table
from . import published

SHOWN, STATED = 1e-4, 1e-2  # bounds on |g|; the paper states g.g = 1e-4


def report(plot: Path | None) -> bool:
    paper = published("dixon")
    print(paper["source"])
    agree: Counter[float] = Counter()
    computed: dict[str, list[float]] = {}
    cells = 0
    for title, table in paper["tables"].items():
        problems = [get_problem(f"p{number}", n) for number, n in table["columns"]]
        rows = [[title, "", *(f"{p.name.upper()} " for p in problems)]]
        rows.append(["n", "", *(f"{p.n} " for p in problems)])
        for code, printed in table["efe"].items():
            rows.append([code, "printed", *(marked(efe or "-", False) for efe in printed)])
            if code.lower() not in METHODS:
                continue
            cells += sum(isinstance(efe, int) for efe in printed)
            for gtol in STATED, SHOWN:
                ours = costs([measure(p, code, {"gtol": gtol, "norm": 2}) for p in problems], "efe")
                same = [a == b for a, b in zip(ours, printed, strict=True)]
                agree[gtol] += sum(same)
            computed.setdefault(code, []).extend(ours)
            texts = (efe if efe < math.inf else "fails" for efe in ours)
            rows.append(["", "computed", *map(marked, texts, same)])
        print()
        print_table(rows, left=(0, 1))
    failures = ", ".join(f"{mark} {f}" for mark, f in paper["failures"].items())
    print(
        "\nFigures are EFE; * marks agreement.\n"
        f"Printed runs that stopped at a wrong f: {failures}."
        f"\n\n{agree[SHOWN]} of {cells} cells agree and {cells - agree[SHOWN]} differ. The paper "
        "does not give its line search in full,\nand nothing here is tuned to a problem. These "
        f"runs stop at |g| < 1e-4. With the rule that the\npaper states, g.g < 1e-4, "
        f"{agree[STATED]} cells agree."
    )
    if plot is not None:
        _plots.draw_profiles(plot, {"EFE on Tables 2 and 3, computed": list(computed.items())})
    return True
