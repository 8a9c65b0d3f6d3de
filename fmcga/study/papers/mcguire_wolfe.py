"""McGuire and Wolfe's table: two ways to restart, on a cubic."""

from ...methods.minimize import minimize
from ...problems import get_problem
from .._figures import Plot, finish, new_panels
from .._output import marked, print_table, say
from . import published

EXACT = {"line_search": "exact", "powell_restart": False, "restart_every": 3, "gtol": 0.0}
PROCEDURES = {"standard": ("hs", EXACT), "revised": ("beale", EXACT | {"form": "mcguire-wolfe"})}


def report(plot: Plot) -> bool:
    paper, cubic = published("mcguire_wolfe"), get_problem("mcguire-wolfe")
    count = len(paper["standard"])
    columns, series, agree = [["k", *map(str, range(count))]], {}, 0
    for name, (method, options) in PROCEDURES.items():
        options = options | {"maxiter": count - 1, "return_all": True}
        points = minimize(cubic.fun, cubic.x0, (), method, cubic.jac, options=options).allvecs
        values = [float(cubic.fun(x)) for x in points]
        texts = [f"{f:.3e}" for f in values] + ["-"] * (count - len(values))
        same = [ours == theirs for ours, theirs in zip(texts, paper[name], strict=True)]
        agree += sum(same)
        columns += [[f"{name}, printed", *paper[name]], ["computed ", *map(marked, texts, same)]]
        series[f"{name}, printed"] = [float(text) for text in paper[name]]
        series[f"{name}, computed"] = values
    say(f"{paper['source']}\n")
    print_table(list(zip(*columns, strict=True)))
    say(
        "\nFigures are f after k exact steps. The standard procedure restarts along -g every three "
        "steps; the revised one is Beale's. * marks agreement in all four digits."
        f"\n\n{agree} of {2 * count} entries agree. The rest, all near zero, are likely to show "
        "rounding in the 1973 search."
    )
    if plot is not None:
        panels = new_panels(plot, 1)
        for i, (label, values) in enumerate(series.items()):
            panels[0].semilogy(values, "-" if i % 2 else "o", color=f"C{i // 2}", label=label)
        panels[0].set(xlabel="iteration", ylabel="f")
        finish(plot, panels, "McGuire and Wolfe's cubic")
    return True
