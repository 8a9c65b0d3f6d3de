"""Unchanged callbacks compute in the CDC's numbers, or get a clear error."""

import functools
import math
from concurrent.futures import ThreadPoolExecutor
from math import exp

import numpy as np
import pytest
from support import RUNS, arguments, port

from fmcga import fmcg1
from fmcga._port.cdc.number import Cdc

X = np.array([0.3, 0.7])
A, B = map(Cdc, X)
EXPECTED = float(Cdc(exp(float(A))) - 5 * Cdc(exp(float(B))) + A * B)


def on_cdc(fun, jac=np.ones_like, iterm=0):
    return port(fun, jac, X, iterm=iterm, arithmetic="cdc170")[0]


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: exp(x[0]) - 5 * exp(x[1]) + x[0] * x[1],
        lambda x: float(math.exp(x[0]) - 5 * math.exp(x[1]) + x[0] * x[1]),
        lambda x: np.exp(x[0]) - np.float64(5) * np.exp(x[1]) + np.prod(x),
        lambda x: np.exp(x) @ np.array([1.0, -5.0]) + x[:1].dot(x[1:]),
        lambda x: np.sum(np.array([np.exp(x[0]), -5 * np.exp(x[1]), x[0] * x[1]])),
    ],
)
def test_every_style_gives_the_same_48_bits(fun):
    def funct(n, m, x, gd):
        return fun(x)

    flag = fmcg1(**arguments(RUNS[5], funct=funct, x=X.copy(), iterm=0, arithmetic="cdc170"))
    assert flag.f == EXPECTED != float(Cdc(fun(X))) and type(flag.f) is float


def test_tridia_in_do_loops():
    def funct(n, m, x, gd):
        f = 0.0
        for i in range(2, n + 1):
            gd[i - 2] = 2 * x[i - 1] - x[i - 2]
            f = f + i * gd[i - 2] ** 2
        return f

    flag = fmcg1(**arguments(RUNS[0], funct=funct, arithmetic="cdc170"))
    assert f"{flag.f:.5E}" == RUNS[0]["solution"]["f"]


def with_a_float_array(x):
    terms = np.zeros(2)
    terms[0], terms[1] = x
    return np.cosh(terms).sum()


@pytest.mark.parametrize(
    ("fun", "jac"),
    [
        (with_a_float_array, np.sinh),
        (lambda x: np.cosh(np.asarray(x, float)).sum(), np.sinh),
        (lambda x: np.cosh(x).sum(), lambda x: np.sinh(x.astype(float))),
        (lambda x: np.logaddexp(*x), np.ones_like),
        (lambda x: np.linalg.solve(np.eye(2), x) @ x, np.ones_like),
    ],
)
def test_what_cannot_be_done_is_refused(fun, jac):
    with pytest.raises(TypeError, match="cdc170"):
        on_cdc(fun, jac, iterm=5)


def test_constants_of_more_than_48_bits_are_welcome():
    flag = on_cdc(lambda x: abs(x[0]) / 3 + x[1] ** 2, lambda x: [1 / 3, 2 * x[1]], iterm=2)
    assert flag.iterations == 2


def test_results_come_back_as_floats():
    records = []
    args = arguments(RUNS[4], arithmetic="cdc170", monitor=records.append)
    flag = fmcg1(**args)
    assert flag.g.dtype == records[0].x.dtype == records[0].z.dtype == float
    assert {type(v) for v in (records[0].f, records[0].step, *records[0].trials[0])} == {float}
    assert list(args["w"][:2]) == list(args["x"]) == [float(Cdc(v)) for v in args["x"]]


def test_math_is_itself_again_after_overlapping_runs_and_errors():
    original = math.exp
    run = functools.partial(arguments, RUNS[3], arithmetic="cdc170")
    with ThreadPoolExecutor(3) as pool:
        values = set(pool.map(lambda a: fmcg1(**a).f, [run(iterm=5) for _ in range(4)]))
    assert values == {fmcg1(**run(iterm=5)).f}
    with pytest.raises(KeyError):
        on_cdc(lambda x: {}[math.exp(1.0)])
    assert math.exp is exp is original
