"""NIST's 27 certified nonlinear regressions, each from two starts, as sums of squares.

The data are NIST's Statistical Reference Datasets. Give the folder that holds their .dat files.
"""

from race import race  # isort: skip

import argparse
import re
from pathlib import Path

import numpy as np
from numpy import arctan, cos, exp, pi, sin
from solvers import mean_ratio

from fmcga.study._output import print_table

SETTINGS = {"gtol": 1e-8, "maxiter": 3000}
MOVE, DRAWS = 0.05, 10  # the count at NIST's own starts is too noisy to stand alone
USUAL = ["minimize", "lbfgs", "CG", "fmcga", "SciPy CG", "SciPy BFGS", "L-BFGS-B"]


def wave(a, b, x):
    return a * cos(2 * pi * x) + b * sin(2 * pi * x)


def rational(b, x):
    top = len(b) // 2 + 1
    return np.polyval(b[:top][::-1], x) / (1 + x * np.polyval(b[top:][::-1], x))


MODELS = {
    "Bennett5": lambda b, x: b[0] * (b[1] + x) ** (-1 / b[2]),
    "BoxBOD Misra1a": lambda b, x: b[0] * (1 - exp(-b[1] * x)),
    "Chwirut1 Chwirut2": lambda b, x: exp(-b[0] * x) / (b[1] + b[2] * x),
    "DanWood": lambda b, x: b[0] * x ** b[1],
    "ENSO": lambda b, x: (
        b[0] + wave(*b[1:3], x / 12) + wave(*b[4:6], x / b[3]) + wave(*b[7:], x / b[6])
    ),
    "Eckerle4": lambda b, x: b[0] / b[1] * exp(-0.5 * ((x - b[2]) / b[1]) ** 2),
    "Gauss1 Gauss2 Gauss3": lambda b, x: (
        b[0] * exp(-b[1] * x)
        + sum(b[i] * exp(-((x - b[i + 1]) ** 2) / b[i + 2] ** 2) for i in (2, 5))
    ),
    "Hahn1 Kirby2 Thurber": rational,
    "Lanczos1 Lanczos2 Lanczos3": lambda b, x: sum(b[i] * exp(-b[i + 1] * x) for i in (0, 2, 4)),
    "MGH09": lambda b, x: b[0] * (x**2 + x * b[1]) / (x**2 + x * b[2] + b[3]),
    "MGH10": lambda b, x: b[0] * exp(b[1] / (x + b[2])),
    "MGH17": lambda b, x: b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
    "Misra1b": lambda b, x: b[0] * (1 - (1 + b[1] * x / 2) ** -2),
    "Misra1c": lambda b, x: b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
    "Misra1d": lambda b, x: b[0] * b[1] * x / (1 + b[1] * x),
    "Nelson": lambda b, x, u: b[0] - b[1] * x * exp(-b[2] * u),  # of log y
    "Rat42": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)),
    "Rat43": lambda b, x: b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
    "Roszman1": lambda b, x: b[0] - b[1] * x - arctan(b[2] / (x - b[3])) / pi,
}
MODEL_OF = {name: model for names, model in MODELS.items() for name in names.split()}


def read(path):
    """Return the two starts, the certified sum, and the columns of the data."""
    text = path.read_text()
    starts = np.array(re.findall(r"^ +b\d+ = +(\S+) +(\S+)", text, re.MULTILINE), float).T
    certified = float(re.search(r"Residual Sum of Squares: +(\S+)", text)[1])
    return starts, certified, np.loadtxt(text.rpartition("Data:")[2].splitlines()[1:]).T


def load(case):
    path, start, draw = case
    starts, _, (y, *xs) = read(path)
    model, y = MODEL_OF[path.stem], np.log(y) if path.stem == "Nelson" else y

    def fun(b):
        return ((model(b, *xs) - y) ** 2).sum()

    def jac(b):  # by complex steps, which are exact to rounding
        columns = [model(b + 1e-100j * unit, *xs).imag * 1e100 for unit in np.eye(len(b))]
        return 2 * np.array(columns) @ (model(b, *xs) - y)

    moves = np.random.default_rng([draw, start]).uniform(-MOVE, MOVE, len(starts[start]))
    return fun, jac, starts[start] * (1 + moves) if draw else starts[start]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    paths = [folder / f"{name}.dat" for name in sorted(MODEL_OF)]
    if missing := [path.name for path in paths if not path.exists()]:
        parser.error(f"{folder} lacks {', '.join(missing)}")
    cases = [(path, start, draw) for draw in range(DRAWS + 1) for path in paths for start in (0, 1)]
    certified = np.array([read(case[0])[1] for case in cases])
    results = race(load, cases, USUAL, **SETTINGS)

    def counts(marks):
        """Return the count at NIST's starts, and the mean count at the moved ones."""
        own, *moved = np.reshape(marks, (DRAWS + 1, -1)).sum(axis=1)
        return own, f"{np.mean(moved):.1f}"

    calls = {}
    for solver, outcomes in results.items():
        reached = [o.f for o in outcomes] <= certified * (1 + 1e-4) + 1e-12
        calls[solver] = np.where(reached, [o.calls for o in outcomes], np.inf)
    table = [["", "certified of 54", "moved", "false successes", "moved", "/ SciPy BFGS"]]
    for solver, outcomes in results.items():
        false = [o.claimed and o.f > 2 * f + 1e-6 for o, f in zip(outcomes, certified, strict=True)]
        ratio = f"{mean_ratio(calls[solver], calls['SciPy BFGS']):.2f}"
        table.append([solver, *counts(np.isfinite(calls[solver])), *counts(false), ratio])
    print_table(table)
    pairs = zip(cases, calls["minimize"], strict=True)
    missed = (f"{p.stem}/{start + 1}" for (p, start, draw), c in pairs if c == np.inf and not draw)
    print("\nNot reached by minimize:", *missed)


if __name__ == "__main__":
    main()
