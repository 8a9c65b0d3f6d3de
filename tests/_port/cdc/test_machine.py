"""Unchanged callbacks compute in the CDC's numbers, or are told where they do not."""

import ctypes
import math
import operator
import pickle
import subprocess
import sys
from math import exp

import numpy as np
import pytest
from scipy import special
from support import ROOT, RUNS, arguments, port

from fmcga import fmcg1
from fmcga._common.legacy import Plain
from fmcga._port.cdc.number import Cdc, InNumPy
from fmcga.problems import available_problems, get_problem
from fmcga.study import listing

X = np.array([0.3, 0.7])
A, B = map(Cdc, X)
EXPECTED = float(Cdc(np.exp(float(A))) - 5 * Cdc(np.exp(float(B))) + A * B)


def on_cdc(fun, jac=np.ones_like, iterm=0):
    return port(fun, jac, X, iterm=iterm, arithmetic="cdc170")[0]


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: float(np.exp(x[0]) - 5 * np.exp(x[1]) + x[0] * x[1]),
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


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: exp(x[0]) + exp(-x[0]) + math.cosh(x[1]),
        lambda x: np.cosh(np.asarray(x, float)).sum(),
        lambda x: np.cosh(x.astype(float)).sum(),
        lambda x: abs(complex(x[0], x[1])) ** 2,
    ],
)
def test_an_f_of_more_than_48_bits_gives_one_warning_at_the_call(fun):
    with pytest.warns(RuntimeWarning, match="more than 48 bits") as caught:
        legacy(lambda n, m, x, gd: fun(x))
    assert [warning.filename for warning in caught] == [__file__]


def test_printing_and_keeping_a_history_change_nothing():
    kept = []

    def funct(n, m, x, gd):
        f = x @ x
        kept.append(("%12.5E" % f, f"{f:.2f}", round(f, 3), np.array(x, float)))  # noqa: UP031
        return pickle.loads(pickle.dumps(f))

    assert legacy(funct).f == legacy(lambda n, m, x, gd: x @ x).f
    assert kept[0][:3] == (" 5.80000E-01", "0.58", Cdc(0.58))


def add_in_place(x):
    work = np.zeros_like(x)
    work += x
    work[0] = 2.0
    return work


@pytest.mark.parametrize(
    "make",
    [
        lambda x: np.maximum(x, 0.5),
        lambda x: np.maximum(x[0] * np.arange(3.0), 0.5),
        lambda x: np.minimum(np.eye(2).dot(x), 0.5),
        lambda x: np.clip(x, 0.4, 0.5),
        lambda x: x.clip(0.4, 1),
        np.zeros_like,
        lambda x: np.full_like(x, 0.1),
        lambda x: np.where(x > 0.5, x, 0.0),
        lambda x: np.where(x[0] > 0.5, x[0], 0.0),
        lambda x: np.append(x, 1.0),
        lambda x: np.r_[0, x],
        lambda x: np.pad(x, 1),
        lambda x: np.diag(x),
        lambda x: np.sign(x),
        lambda x: np.round(x, 2) % 1,
        lambda x: np.array([x[0], x[1].real]),
        lambda x: np.arctan2(1.0, x) + np.hypot(x, 1) + np.logaddexp(0, x) + special.erf(x),
        lambda x: np.linalg.norm(x) * np.isfinite(x) + x.mean() + x[np.argmax(x)],
        add_in_place,
    ],
)
def test_numpy_works_on_what_numpy_made(make):
    def fun(x):
        return np.sum(np.exp(make(x)) + np.log1p(make(x)))

    kinds = []
    flag = on_cdc(lambda x: kinds.append(type(fun(x))) or fun(x))
    assert kinds == [Cdc] and flag.f == pytest.approx(fun(X), rel=1e-12)


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: np.linalg.solve(np.eye(2), x) @ x,
        lambda x: abs(x[0] + 1j * x[1]) if x[0] < 0.2 else 9 * x[0],  # only at a trial point
        lambda x: x.ctypes.data_as(ctypes.POINTER(ctypes.c_double)),
        lambda x: (2 * x).ctypes.data,
        lambda x: np.ctypeslib.as_ctypes(x),
    ],
)
def test_what_cannot_be_done_is_refused(fun):
    with pytest.raises(TypeError, match="cdc170"):
        on_cdc(fun, iterm=1)


def test_compiled_code_gets_only_doubles():
    with pytest.raises((TypeError, BufferError), match="contiguous"):
        on_cdc(lambda x: (ctypes.c_double * 2).from_buffer(x))
    assert on_cdc(lambda x: x[0] + x.astype(float).ctypes.shape[0]).f == A + 2


@pytest.mark.parametrize(
    "fun", [lambda x: np.expp(x), lambda x: x.summ(), lambda x: len(1), lambda x: np.sum(x, 1.5)]
)
def test_a_typo_keeps_its_own_error(fun):
    with pytest.raises((AttributeError, TypeError)) as in_double:
        fun(X)
    with pytest.raises(in_double.type) as on_the_cdc:
        on_cdc(fun)
    assert str(on_the_cdc.value).endswith(str(in_double.value)[-20:])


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


def test_a_run_inside_funct_is_no_leak():
    assert legacy(lambda n, m, x, gd: x @ x + on_cdc(np.sum).f) == 0


def conversions(funct, grad, m, x0):
    """Count the CDC numbers that callbacks turn into doubles, outside NumPy's own functions."""
    watching, found = [False], []

    def watched(function, state):
        def wrapped(*arguments, **options):
            watching.append(state)
            result = function(*arguments, **options)
            watching.pop()
            return result

        return wrapped

    x, n = np.array(x0, float), len(x0)
    w, callbacks = np.empty(19 * n + m), (watched(funct, True), watched(grad, True))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(InNumPy, "__array_ufunc__", watched(InNumPy.__array_ufunc__, False))
        patch.setattr(Cdc, "__float__", lambda a: found.append((watching[-1], a)) or a.value)
        flag = fmcg1(*callbacks, n, m, x, 1e-6, 1e-3, 0, w, len(w), 6, 0, arithmetic="cdc170")
    return sum(inside and a != flag.f for inside, a in found)  # return float(f) loses nothing


def test_a_conversion_that_f_does_not_show_is_counted():
    assert conversions(lambda n, m, x, gd: x[0] * exp(x[1]), lambda *a: np.exp(a[2]), 0, X) == 1


@pytest.mark.parametrize("name", available_problems())
def test_every_bundled_problem_stays_in_cdc_numbers(name):
    p = get_problem(name)
    plain = (lambda n, m, x, gd: p.fun(x)), (lambda n, m, x, gd, g: p.jac(x)), 0
    assert conversions(*getattr(p, "program", plain), p.x0) == 0
    assert listing(name, ipr=0, iterm=1, arithmetic="cdc170").iterations == 1


@pytest.mark.parametrize("form", [Plain, lambda f: lambda n, m, x, *arrays: f(x)])
@pytest.mark.parametrize("start", [0.5, 1.0, 2.0, 3.0])
def test_a_long_constant_outside_the_domain_gives_no_warning(start, form):
    funct = form(lambda x: 1e30 if x[0] <= 0 else 10 * x[0] + 1 / x[0])
    grad, x, w = form(lambda x: 10 - 1 / x**2), [start], np.empty(19)
    assert fmcg1(funct, grad, 1, 0, x, 1e-4, 1e-3, 50, w, 19, 6, 0, arithmetic="cdc170") == 0
    assert x[0] == pytest.approx(0.1**0.5, rel=1e-4)


@pytest.mark.parametrize(
    "change",
    [
        lambda a: np.exp.at(a, [0, 0]),
        lambda a: np.hypot.at(a, [1], a[0]),
        lambda a: np.maximum.at(a, [0], 0.4),
        lambda a: np.add.at(a, [1, 1], a[0]),
    ],
)
def test_a_function_applied_at_some_entries(change):
    def fun(x):
        work = x.copy()
        change(work)
        kinds.append(set(map(type, work)))
        return work.sum()

    kinds = []
    assert on_cdc(fun).f == pytest.approx(fun(X), rel=1e-13) and kinds[0] == {Cdc}


@pytest.mark.parametrize("counts", [lambda x: np.zeros(2, int), lambda x: np.zeros_like(x, int)])
@pytest.mark.parametrize("term", [lambda x: x, lambda x: x[0]])
def test_adding_into_integers_is_refused_as_in_double_precision(counts, term):
    with pytest.raises(TypeError, match="cast"):
        on_cdc(lambda x: operator.iadd(counts(x), term(x)).sum())
    assert on_cdc(lambda x: operator.iadd(np.zeros(2), term(x))[0]).f == A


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


def test_nothing_outside_the_run_changes():
    def state():
        pointer = np.empty(1, object).ctypes
        return dict(vars(math)), exp, type(pointer), pickle.dumps(math.exp)

    before, during = state(), []
    on_cdc(lambda x: during.append(state()) or x[0])
    assert during == [before]


CTRL_C = """
import sys, numpy as np
from fmcga import fmcg1

def run(at):
    calls = []
    def trace(frame, event, argument):
        calls.append(frame.f_code.co_name)
        if len(calls) == at:
            raise KeyboardInterrupt
    funct = lambda n, m, x, gd: np.exp(np.maximum(x, 0.0)) @ np.array(x) + np.float64(2) * x[0]
    grad = lambda n, m, x, gd, g: np.ones_like(x)
    sys.settrace(trace)
    try:
        fmcg1(funct, grad, 1, 0, [1.], 1e-6, .1, 1, np.empty(19), 19, 6, 0, arithmetic="cdc170")
    except KeyboardInterrupt:
        pass
    sys.settrace(None)
    return calls

run(0)
calls = run(0)
for at in {calls.index(name) + 1 for name in calls}:
    run(at)
"""


def test_ctrl_c_anywhere_does_not_crash_python():
    assert subprocess.run([sys.executable, "-c", CTRL_C], cwd=ROOT).returncode == 0
