"""Unchanged callbacks compute in the CDC's numbers, or are told where they do not."""

import cmath
import ctypes
import functools
import importlib
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from math import exp

import numpy as np
import pytest
from support import RUNS, arguments, port

from fmcga import fmcg1
from fmcga._port.cdc.number import Cdc
from fmcga.problems import available_problems
from fmcga.study import listing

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


def legacy(funct, grad=lambda n, m, x, gd, g: 2 * x, iterm=3):
    w = np.empty(40)
    return fmcg1(funct, grad, 2, 2, X.copy(), 1e-6, 1e-3, iterm, w, 40, 6, 0, arithmetic="cdc170")


def with_a_float_array(n, m, x, gd, terms=np.zeros(2)):  # noqa: B008
    terms[0], terms[1] = x
    return terms @ terms + x[0]


def stored_and_used(n, m, x, gd):
    gd[0] = t = float(x[0])
    return t * t / 3


@pytest.mark.parametrize(
    ("funct", "line"),
    [
        (with_a_float_array, 1),
        (stored_and_used, 1),
        (lambda n, m, x, gd: np.cosh(np.asarray(x, float)).sum(), 0),
        (lambda n, m, x, gd: abs(complex(x[0], x[1])) ** 2 + x[0], 0),
        (lambda n, m, x, gd: cmath.exp(x[0]).real + x[1] ** 2, 0),
        (lambda n, m, x, gd: math.fsum(x * x) + x[0], 0),
        (lambda n, m, x, gd: float(x[0]) * x[0], 0),
    ],
)
def test_leaving_for_double_gives_one_warning_with_its_line(funct, line):
    with pytest.warns(RuntimeWarning, match="cdc170") as caught:
        legacy(funct)
    (warning,) = caught
    assert f"{__file__}, line {funct.__code__.co_firstlineno + line}," in str(warning.message)


def test_grad_and_a_helper_in_another_module_are_watched_too():
    with pytest.warns(RuntimeWarning, match="cdc170"):
        on_cdc(lambda x: np.cosh(x).sum(), lambda x: np.sinh(x.astype(float)))
    other = {}
    exec(compile("from math import exp\nmodel = lambda a: 2 * exp(a)", "other.py", "exec"), other)
    with pytest.warns(RuntimeWarning, match=r"cdc170.* other\.py, line 2"):
        on_cdc(lambda x: other["model"](x[0]) + x[1])


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: np.logaddexp(*x),
        lambda x: np.linalg.solve(np.eye(2), x) @ x,
        lambda x: x[0].real,
        lambda x: abs(x[0] + 1j * x[1]) if x[0] < 0.2 else 9 * x[0],  # only at a trial point
        lambda x: x.ctypes.data_as(ctypes.POINTER(ctypes.c_double)),
        lambda x: np.ascontiguousarray(x).ctypes.data,
        lambda x: (ctypes.c_double * 2).from_buffer(x),
        lambda x: np.ctypeslib.as_ctypes(x),
        lambda x: x.__array_interface__["data"][0],
        lambda x: ctypes.CFUNCTYPE(None, np.ctypeslib.ndpointer(float))(0)(x),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_line(fun):
    with pytest.raises(TypeError, match=rf"cdc170.*machine.py, line {fun.__code__.co_firstlineno}"):
        on_cdc(fun, iterm=1)
    assert np.empty(1, object).ctypes.data  # only while the run lasted


def test_a_float_that_comes_straight_back_is_no_loss():
    def plain(n, m, x, gd):
        gd[:] = x[0] - 1, 0.3 if x[0] > 0.5 else 0.7  # a weight from a table
        return gd[1] * gd[0] ** 2 + x[1] ** 4

    def converting(n, m, x, gd):
        gd[0], gd[1] = float(x[0] - 1), 0.3 if x[0] > 0.5 else 0.7
        f = float(gd[1] * gd[0] ** 2 + x[1] ** 4)
        return f if math.isfinite(x[0]) and math.floor(x[1]) < 99 else 1e10

    def grad(n, m, x, gd, g):
        return [2 * gd[1] * gd[0], 4 * x[1] ** 3]

    flag = legacy(converting, lambda *arguments: np.array(grad(*arguments), float))
    assert (flag.iterations, flag.f) == (3, legacy(plain, grad).f)


def test_a_callable_object_is_served():
    class Funct:
        def __call__(self, n, m, x, gd):
            return exp(x[0]) - 5 * exp(x[1]) + x[0] * x[1]

    assert legacy(Funct(), iterm=0).f == EXPECTED


def test_a_run_inside_funct_is_no_leak():
    assert legacy(lambda n, m, x, gd: x @ x + on_cdc(np.sum).f) == 0


@pytest.mark.parametrize("name", available_problems())
def test_every_bundled_problem_stays_in_cdc_numbers(name):
    assert listing(name, ipr=0, iterm=1, arithmetic="cdc170").iterations == 1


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


def test_a_global_that_was_rebound_meanwhile_stays_so():
    names = {}
    exec(
        "from math import exp as h\ndef funct(n, m, x, gd):\n global h; h = abs; return x @ x",
        names,
    )
    assert legacy(names["funct"]) == 0 and names["h"] is abs


def test_no_stand_in_outlives_the_run_in_a_module_imported_during_it(tmp_path, monkeypatch):
    (tmp_path / "late.py").write_text("from math import exp")
    monkeypatch.syspath_prepend(tmp_path)
    on_cdc(lambda x: importlib.import_module("late").exp(x[0]))
    assert sys.modules.pop("late").exp is exp is math.exp
