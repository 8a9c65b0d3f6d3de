"""Gradients, minima and starts of the bundled problems."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import RUN_IDS, RUNS, example, floats, solve

from fmcga.problems import FORMULAS, available_problems, get_problem

SCALABLE = available_problems(scalable=True)
SIZES = [(name, None) for name in available_problems()] + [(name, 28) for name in SCALABLE]


@pytest.mark.parametrize(("name", "n"), [*SIZES, ("arwhead", 2), ("dixmaang", 5), ("p1", 6)])
def test_gradient(name, n):
    p = get_problem(name, n)
    x = p.x0 + np.random.default_rng(0).uniform(-0.3, 0.3, p.n)
    differences = [(p.fun(x + h) - p.fun(x - h)) / 2e-6 for h in 1e-6 * np.eye(p.n)]
    assert_allclose(p.jac(x), differences, rtol=1e-6, atol=1e-9 * abs(p.fun(x)))


@pytest.mark.parametrize(("name", "n"), SIZES)
def test_minimum(name, n):
    p = get_problem(name, n)
    assert_allclose(p.jac(p.x_min), 0, atol=1e-12)
    result = solve(p)
    assert result.success and p.f_min - 1e-12 <= result.fun < p.fun(p.x0)


@pytest.mark.parametrize(
    ("name", "n", "start", "minimum"),
    [
        ("rosenbrock", 2, 24.2, 0),
        ("wood", 4, 19192, 0),
        ("powell", 4, 215, 0),
        ("penalty1", 4, 885.06264, 2.24997e-5),
        ("penalty1", 10, 148032.565, 7.08765e-5),
        ("broyden", 10, 21, 0),
        ("raydan1", 10, 5.5 * (np.e - 1), 5.5),
        ("arwhead", 100, 3 * 99, 0),
        ("engval1", 1000, 59 * 999, 1108.19),
        ("cosine", 10, 9 * np.cos(0.5), -9),
        ("dixmaana", 15, 143.5, 1),
        ("mcguire-wolfe", 3, 0.729, 0),
    ],
)
def test_known_values(name, n, start, minimum):
    p = get_problem(name, n)
    assert p.fun(p.x0) == pytest.approx(start, rel=1e-4)
    assert p.f_min == pytest.approx(minimum, rel=1e-5, abs=1e-20)


@pytest.mark.parametrize("run", RUNS, ids=RUN_IDS)
def test_agrees_with_the_example_program(run):
    n, m, program = run["n"], run["m"], example(run["problem"])
    p, gd, g = get_problem(run["problem"], n), np.empty(m), np.empty(n)
    x = np.random.default_rng(1).normal(size=n)
    assert p.fun(x) == pytest.approx(program.funct(n, m, x, gd), rel=1e-13)
    program.grad(n, m, x, gd, g)
    assert_allclose(p.jac(x), g, rtol=1e-12)
    assert run is RUNS[-1] or (p.x0 == floats(run["start"]["x"])).all()


@pytest.mark.parametrize("name", SCALABLE)
def test_scales(name):
    p = get_problem(name, 100_000)
    assert p.jac(p.x0).shape == (100_000,) and p.f_min < p.fun(p.x0) < np.inf
    assert_allclose(p.jac(p.x_min), 0, atol=1e-11)


@pytest.mark.parametrize(
    ("name", "n", "message"),
    [
        ("rosenbrok", None, "Did you mean 'rosenbrock'"),
        ("wood", 6, "a multiple of 4"),
        ("exp2", 4, "must be 2 for exp2"),
        ("tridia", 1, "2 or more"),
        ("tridia", 2.5, "2 or more"),
    ],
)
def test_refusals(name, n, message):
    with pytest.raises(ValueError, match=message):
        get_problem(name, n)


def evaluate(formula, x):
    """Read a printed formula as Python, with its letters written out."""
    text, *letters = formula.split("\n")
    for letter, _, meaning in (line.partition(" = ") for line in reversed(letters)):
        text = re.sub(rf"\b{letter}\b", f"({meaning})", text) if letter.isalpha() else text
    text = re.sub(
        r"for (\w) = (\d)\.\.([\w*/-]*(?:\(floor\(n/3\)\))?)", r"for \1 in upto(\2, \3)", text
    )
    names = {"x": [0, *x, 0], "n": len(x), "upto": lambda a, b: range(a, int(b) + 1)}
    return eval(text.replace("^", "**"), vars(math) | names)


@pytest.mark.parametrize(("name", "n"), [*SIZES, ("p1", 6), ("dixmaang", 5)])
def test_the_printed_formula_is_the_function(name, n):
    p = get_problem(name, n)
    x = p.x0 + np.random.default_rng(2).uniform(-0.5, 0.5, p.n)
    assert evaluate(FORMULAS[name], x) == pytest.approx(p.fun(x), rel=1e-10)
