"""FUNCT and GRAD as people write them."""

import math
from concurrent.futures import ThreadPoolExecutor

import hard
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import RUNS, arguments, floats, legacy, port

from fmcga import fmcg1
from fmcga.problems import get_problem

RUN = RUNS[5]  # BRENT from (2, 0)
SOLUTION = floats(RUN["solution"]["x"])


@pytest.mark.parametrize(
    ("changes", "form"),
    [
        ({"funct": lambda n, m, x, gd, f: 0}, r"funct\(n, m, x, gd\)"),
        ({"funct": lambda n, m, x, gd: None}, r"funct\(n, m, x, gd\)"),
        ({"funct": lambda n, m, x, gd: x}, r"funct\(n, m, x, gd\)"),
        ({"grad": lambda x: x}, r"grad\(n, m, x, gd, g\)"),
        ({"funct": lambda n, m, x, gd: len(n)}, "has no len"),  # the caller's own error
    ],
)
def test_callbacks_of_the_wrong_form(changes, form):
    with pytest.raises(TypeError, match=form):
        fmcg1(**arguments(RUN, **changes))


def test_returned_gradients():
    flag, x = port(hard.bowl, lambda x: hard.bowl_jac(x)[:, None], hard.ZERO)
    assert flag == 0
    assert_allclose(x, hard.C, atol=1e-6)
    with pytest.raises(ValueError, match=r"n = 4 .* returned 3"):
        port(hard.bowl, lambda x: x[:3], hard.ZERO)


def test_an_unset_gradient_entry_is_caught():
    def grad(n, m, x, gd, g):
        g[0] = 0.0

    flag = fmcg1(**arguments(RUN, grad=grad, w=np.zeros(50)))
    assert flag == 2 and "unset" in flag.message


def test_callbacks_may_write_into_x():
    def scribbling(callback):
        def wrapped(n, m, x, *rest):
            result = callback(n, m, x, *rest)
            x[:] = 99.0
            return result

        return wrapped

    args = arguments(RUN)
    fmcg1(**args | {name: scribbling(args[name]) for name in ("funct", "grad")})
    assert_allclose(args["x"], SOLUTION, rtol=1e-4)


def test_overflow_shortens_the_step():
    records = []
    flag, x = port(
        lambda x: math.exp(x[0]) - 2000 * x[0] + 1e7,
        lambda x: np.exp(x) - 2000,
        [0.0],
        eps=0.1,
        monitor=records.append,
    )
    assert records[0].trials[0][1] == math.inf
    assert flag == 0 and x[0] == pytest.approx(math.log(2000), abs=1e-4)


def test_numpys_refusal_of_a_nan_shortens_the_step_but_not_at_the_start():
    fun = hard.quiet(lambda x: 10 * x[0] - 2 * np.asarray_chkfinite(np.sqrt(x))[0])
    records = []
    flag, x = port(fun, lambda x: 10 - x**-0.5, [2.0], eps=1e-4, monitor=records.append)
    assert records[0].trials[0][1] == math.inf
    assert flag == 0 and x[0] == pytest.approx(0.01, abs=1e-6)
    with pytest.raises(ValueError, match="NaN"):
        port(fun, lambda x: 10 - x**-0.5, [-2.0])


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError, IndexError])
def test_an_exception_leaves_the_best_point_in_x(error):
    records = []
    args = arguments(RUN, x=[2.0, 0.0], monitor=records.append)

    def funct(*a):
        if len(records) == 3:
            raise error
        return args["funct"](*a)

    with pytest.raises(error):
        fmcg1(**args | {"funct": funct})
    assert_array_equal(args["x"], records[-1].x)


def test_nested_and_threaded_runs_are_independent():
    args = arguments(RUN)

    def funct(*a):
        assert fmcg1(**arguments(RUNS[4])).efe == RUNS[4]["efe"]
        return args["funct"](*a)

    assert fmcg1(**args | {"funct": funct}).efe == RUN["efe"]
    with ThreadPoolExecutor(4) as pool:
        efe = pool.map(lambda a: fmcg1(**a).efe, [arguments(run) for run in RUNS * 4])
    assert list(efe) == [run["efe"] for run in RUNS * 4]


def test_callbacks_keep_the_callers_numpy_settings():
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        port(lambda x: 1 / x[0], np.ones_like, [0.0])


@pytest.mark.parametrize("name", ["nondia", "rosenbrock", "wood", "beale", "p4", "penalty1"])
@pytest.mark.parametrize("seed", range(4))
def test_terms_passed_as_with_common(name, seed):
    p, common = get_problem(name), {}

    def funct(n, m, x, gd):
        common["g"] = p.jac(x)
        return p.fun(x)

    x0 = p.x0 + np.random.default_rng(seed).uniform(-0.1, 0.1, p.n)
    flag, x = legacy(funct, lambda n, m, x, gd, g: common["g"], x0, 0)
    assert flag == 0 and np.linalg.norm(p.jac(x)) < 1e-4


def test_stale_terms_cannot_pass_for_a_minimum():
    # From 0 the search tries 1, 2 and 4, and takes 2. At 4, F is flat.
    common = {}

    def funct(n, m, x, gd):
        t = x[0]
        common["g"] = -1.0 if t <= 2 else 2 * (t - 2.5) if t < 3.9 else 0.0
        return 9 - t if t <= 2 else 6.75 + (min(t, 3.9) - 2.5) ** 2

    flag, x = legacy(funct, lambda n, m, x, gd, g: [common["g"]], [0.0], 0)
    assert flag == 0 and x[0] == pytest.approx(2.5)


def rosenbrock_grad(n, m, x, gd, g):
    g[:] = -400 * x[0] * gd[0] - 2 * (1 - x[0]), 200 * gd[0]


@pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
@pytest.mark.parametrize("start", [[-1.2, 1], [0, 0], [1, 3]])  # g seems zero at the last
def test_funct_rebinds_gd(start, arithmetic):
    def funct(n, m, x, gd):
        gd = [x[1] - x[0] ** 2]
        return 100 * gd[0] ** 2 + (1 - x[0]) ** 2

    flag, _ = legacy(funct, rosenbrock_grad, start, 1, arithmetic=arithmetic)
    assert flag == 2 and "gd[:] =" in flag.message
    assert flag.f <= funct(2, 1, start, None) * (1 + 1e-13)


@pytest.mark.parametrize("sign", [1, -1])  # the second leaves -0.0 in gd
def test_a_true_start_at_the_minimum_leaves_gd_zero_too(sign):
    def funct(n, m, x, gd):
        gd[0] = sign * (x[0] - 3)
        return gd[0] ** 2

    flag, _ = legacy(funct, lambda n, m, x, gd, g: 2 * sign * gd[:1], [3.0], 2)
    assert (flag, flag.iterations) == (0, 0)


def test_grad_sums_into_g_without_zeroing_it():
    def grad(n, m, x, gd, g):
        g += hard.bowl_jac(x)

    flag, _ = legacy(lambda n, m, x, gd: hard.bowl(x), grad, hard.ZERO, 0)
    assert flag == 2 and "zero g before summing" in flag.message


def penalized(limit, rebind):
    """(x - 3)^2 for x <= limit, with a FUNCT that sets GD only beyond it."""

    def funct(n, m, x, gd):
        if x[0] <= limit:
            return (x[0] - 3) ** 2
        if rebind:
            gd = [0.0]
        gd[0] = x[0] - limit
        return (x[0] - 3) ** 2 + 10 * gd[0] ** 2

    return funct


@pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
@pytest.mark.parametrize("start", [0, 3])
@pytest.mark.parametrize(("limit", "answer"), [(2, 23 / 11), (5, 3)])
@pytest.mark.parametrize("rebind", [False, True])
@pytest.mark.parametrize("term", [lambda gd: gd[0], lambda gd: gd[0] if gd[0] > 0 else 0.0])
def test_gd_that_is_set_only_for_a_violated_constraint(
    term, rebind, limit, answer, start, arithmetic
):
    def grad(n, m, x, gd, g):
        g[0] = 2 * (x[0] - 3) + 20 * term(gd) * (x[0] > limit)

    flag, x = legacy(penalized(limit, rebind), grad, [start], 1, arithmetic=arithmetic)
    if rebind and answer != 3:
        assert (flag, flag.reason) == (2, "gd unset")
    else:
        assert flag == 0 and x[0] == pytest.approx(answer, abs=1e-6)


@pytest.mark.parametrize(
    "use",
    [
        lambda v, gd: v,
        lambda v, gd: math.fabs(v),
        lambda v, gd: max(v, 0.0),
        lambda v, gd: gd.__setitem__(0, v) or v,
        lambda v, gd: np.array([v]),
    ],
)
def test_a_complex_value_shortens_the_step_but_is_an_error_at_the_start(use):
    def funct(n, m, x, gd):
        return 10 * (use(float(x[0]) ** 1.5, gd) - 0.3 * x[0]) + 50

    def grad(n, m, x, gd, g):
        return [15 * float(x[0]) ** 0.5 - 3]

    records = []
    flag, x = legacy(funct, grad, [1.0], 1, monitor=records.append)
    assert records[0].trials[0][1] == math.inf and flag == 0 and x == pytest.approx(0.04, abs=1e-6)
    with pytest.raises(TypeError, match="complex"):
        legacy(funct, grad, [-1.0], 1)
