"""``fmcga list``: the methods, the problems, or all about one problem."""

from typing import Any

from .._common.types import Vector
from ..methods.table import METHODS
from ..problems import FAMILIES, FORMULAS, get_problem
from ..study import print_table, published, say


def print_catalog(what: str | None) -> None:
    if what not in (None, "methods", "problems"):
        return _describe(str(what))
    if what != "problems":
        methods = [[m.key, m.authors, m.year, m.formula] for m in METHODS.values()]
        print_table([["method", "authors", "year", "beta, or the direction"], *methods], (0, 1, 3))
    if what is None:
        print()
    if what != "methods":
        problems = [[name, f.n, f.sizes(), f.about] for name, f in FAMILIES.items()]
        print_table([["problem", "n", "n allowed", "about"], *problems], (0, 2, 3))
        print("\n'fmcga list tridia' shows one problem's formula, start and minimum.")


def _describe(name: str) -> None:
    problem, family = get_problem(name), FAMILIES[name]
    x0, x_min = family.start(problem.n), family.minimizer(problem.n)
    say(f"{name}: {family.about}\n")
    say(f"F = {FORMULAS[name]}", 2)
    sizes = "" if family.multiple is None else f" by default, and may be {family.sizes()}"
    say(f"\nThe entries of x count from 1. n is {problem.n}{sizes}.\n")
    for label, x in ("Start", x0), ("Known minimum", x_min):
        say(f"{label}: F = {problem.fun(x):.8g} at x = {_as_text(x)}")
    runs = [run for run in published("bandler_el_gamal")["runs"] if run["problem"] == name]
    if runs:
        say(
            "\nYour own version with its gradient, in a file such as mine.py, "
            "gets the report's counts like this. The length of the file's x0 sets n."
        )
    for run in runs:
        _print_flags(run, family.start(run["n"]))


def _print_flags(run: dict[str, Any], x0: Vector) -> None:
    start = [float(text) for text in run["start"]["x"]]
    flags = f"--eps {run['eps']:g} --c1 {run['c1']:g} --iterm {run['iterm']} --build {run['build']}"
    if start != x0.tolist():
        flags += f" --start {','.join(f'{entry:g}' for entry in start)}"
    say(f"\n{run['iterations']} iterations and {run['efe']} EFE, with n = {run['n']}:")
    print(f"  fmcga run mine.py {flags}")


def _as_text(x: Vector) -> str:
    return f"({', '.join(f'{entry + 0.0:.6g}' for entry in x)})"
