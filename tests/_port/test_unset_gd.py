"""The look for an unset GD names the slip, and leaves correct programs alone."""

import itertools
import math
import sys
import threading
import warnings

import numpy as np
import pytest

from fmcga import fmcg1
from fmcga.problems import get_problem

in_both_arithmetics = pytest.mark.parametrize("arithmetic", ["double", "cdc170"])


def run(funct, grad, x0, m=1, eps=1e-6, **extras):
    """Return IFLAG, x and W. The callbacks take only x and GD."""
    x, n = np.array(x0, float), len(x0)
    w = np.empty(19 * n + m)
    callbacks = (lambda n, m, x, gd: funct(x, gd)), (lambda n, m, x, gd, g: grad(x, gd))
    return fmcg1(*callbacks, n, m, x, eps, 1e-3, 60, w, len(w), 6, 0, **extras), x, w


def outcome(*arguments, **extras):
    flag, x, _ = run(*arguments, **extras)
    return int(flag), flag.reason, flag.ng, flag.efe, x.tobytes(), flag.g.tobytes()


def bowl(x, gd):
    return (x[0] - 1) ** 2 + 2 * (x[1] - x[2]) ** 2 + x[2] ** 2


def held(x, gd):
    """The bowl's gradient with the last variable held fixed, which differences contradict."""
    return np.array([2 * (x[0] - 1), 4 * (x[1] - x[2]), 0 * x[2]])


def test_the_readmes_program_with_the_slip():
    def funct(x, gd):
        gd = [x[1] - x[0] ** 2]
        return 100 * gd[0] ** 2 + (1 - x[0]) ** 2

    def grad(x, gd):
        return [-400 * x[0] * gd[0] - 2 * (1 - x[0]), 200 * gd[0]]

    for x0 in [2, 2], *np.random.default_rng(1).uniform(-2, 2, (60, 2)):
        flag, x, _ = run(funct, grad, x0)
        assert (flag, flag.reason) == (2, "gd unset")
        assert flag.f == funct(x, None) <= funct(x0, None)


@in_both_arithmetics
@pytest.mark.parametrize("units", [(1e-9, 1e-9), (1.0, 1.0), (1e6, 1e6), (1e3, 1e-6)])
@pytest.mark.parametrize("start", [1.0, 3.0])  # the run converges at the start, or later
def test_a_steep_variable_does_not_hide_one_that_never_moves(start, units, arithmetic):
    a, b = units

    def funct(x, gd):
        gd = [x[1] / b - 2]
        return 1e4 * (x[0] / a - 1) ** 2 + gd[0] ** 2

    def grad(x, gd):
        return [2e4 * (x[0] / a - 1) / a, 2 * gd[0] / b]

    flag, x, _ = run(funct, grad, [start * a, b], eps=1e-4 / a, arithmetic=arithmetic)
    assert flag.reason == "gd unset" and x[1] == pytest.approx(b)


@in_both_arithmetics
@pytest.mark.parametrize("sign", [1, -1])
def test_a_penalty_that_reads_one_sign(sign, arithmetic):
    def funct(x, gd):
        gd = [sign * (x[0] - 1)]
        return (x[0] - 3) ** 2 + 1e8 * max(sign * gd[0], 0) ** 2

    def grad(x, gd):
        return [2 * (x[0] - 3) + 2e8 * max(sign * gd[0], 0)]

    assert run(funct, grad, [3.0], arithmetic=arithmetic)[0].reason == "gd unset"


@pytest.mark.parametrize(
    "read", [math.sin, lambda v: sys.exit() if v else 0.0], ids=["raises", "stops"]
)
def test_a_grad_that_refuses_an_infinity_has_read_it(read):
    def funct(x, gd):
        gd = [x[0] - 1]
        return -math.cos(gd[0])

    assert run(funct, lambda x, gd: [read(gd[0])], [0.0])[0].reason == "gd unset"


@in_both_arithmetics
@pytest.mark.parametrize("x0", [[0, 0, 3], [1, 3, 3]])
@pytest.mark.parametrize("is_penalty", [False, True])
def test_a_gd_that_is_a_dummy_or_set_to_zero_costs_four_calls_at_x(is_penalty, x0, arithmetic):
    calls = {0: [], 1: []}

    def funct(x, gd):
        calls[len(gd)].append(("funct", *x))
        if is_penalty:
            gd[:] = max(0.0, x[0] - 50)
        f, x[:] = bowl(x, gd), math.nan  # x is scratch
        return f

    def grad(x, gd):
        calls[len(gd)].append(("grad", *x))
        return held(x, gd) + (gd.sum() if is_penalty else 0)

    without, with_gd = (outcome(funct, grad, x0, m, arithmetic=arithmetic) for m in (0, 1))
    assert with_gd == without and without[0] == 0
    end = 1 + max(i for i, call in enumerate(calls[0]) if call[0] == "grad")
    assert calls[1] == calls[0][:end] + 2 * calls[0][end - 2 : end] + calls[0][end:]


@pytest.mark.parametrize("name", ["tridia", "brent", "rosenbrock", "raydan2"])
@pytest.mark.parametrize(("h", "offset"), [(1e-8, 0), (1e-8, 1e5), (1e-3, 0), (0.1, 0)])
def test_a_dummy_gd_changes_nothing_when_grad_is_a_forward_difference(name, h, offset):
    p = get_problem(name)

    def funct(x, gd):
        return p.fun(x) + offset

    def grad(x, gd):
        return [(funct(x + h * e, gd) - funct(x, gd)) / h for e in np.eye(p.n)]

    for x0 in p.x0, p.x_min:
        assert outcome(funct, grad, x0, 1, 1e-9) == outcome(funct, grad, x0, 0, 1e-9)


def test_a_program_that_does_not_repeat_itself_is_not_judged():
    count = itertools.count(1)  # as with an inner iteration that starts from its last answer
    flag, _, _ = run(bowl, lambda x, gd: held(x, gd) + 1e-9 / next(count), [1, 3, 3])
    assert (flag, flag.uncounted) == (0, 2)


@in_both_arithmetics
@pytest.mark.parametrize("refuse", [lambda: math.nan, lambda: 1 / 0, sys.exit])
def test_a_penalty_that_is_set_only_when_violated_is_spared(refuse, arithmetic):
    common = {}

    def funct(x, gd):
        common["x"] = list(x)
        if x[0] > 5:
            gd[0] = x[0] - 5
        return refuse() if x[1] < 0 else (x[0] - 1) ** 2 + x[1] ** 2 + gd[0] ** 2

    def grad(x, gd):
        return [2 * (x[0] - 1 + gd[0]), 2 * x[1]]

    flag, x, _ = run(funct, grad, [1, 0], arithmetic=arithmetic)
    assert (flag, flag.efe, flag.ng) == (0, 3, 1) and flag.uncounted > 2
    assert common["x"] == list(x) == [1, 0]


def test_a_refusal_beside_x_hides_no_slip_in_another_variable():
    def funct(x, gd):
        gd = [x[0] - 1]
        return gd[0] ** 2 + math.sqrt(x[1]) ** 4

    assert run(funct, lambda x, gd: [2 * gd[0], 2 * x[1]], [0, 0])[0].reason == "gd unset"


def test_a_funct_that_refuses_an_infinity_is_not_judged():
    flag, _, _ = run(lambda x, gd: bowl(x, gd) + int(gd[0]), held, [1, 3, 3])
    assert (flag, flag.uncounted) == (0, 1)


def test_a_gd_that_was_ever_set_is_not_looked_at():
    def funct(x, gd):
        gd[0] = x[0] - 3
        return gd[0] ** 2 + x[1]

    flag, _, w = run(funct, lambda x, gd: [2 * gd[0], 0], [0, 0])
    assert (flag, flag.uncounted, w[38]) == (0, 0, 0)


@in_both_arithmetics
@pytest.mark.parametrize("reads", [False, True])
def test_the_real_gd_and_g_are_not_touched(reads, arithmetic):
    def grad(n, m, x, gd, g):
        if not (reads and gd[0]):  # or else g is left unset, which is a change too
            g[0] = 0.0

    w = np.empty(20)
    arguments = 1, 1, [0.0], 1e-6, 1e-3, 9, w, 20, 6, 0
    flag = fmcg1(lambda n, m, x, gd: x[0], grad, *arguments, arithmetic=arithmetic)
    assert flag.reason == ("gd unset" if reads else "converged")
    assert [*flag.g, w[1], w[19]] == [0, 0, 0]


@in_both_arithmetics
@pytest.mark.parametrize("action", ["always", "default"])
def test_the_caller_hears_what_it_would_without_gd(action, arithmetic, capfd):
    def funct(x, gd):
        warnings.warn("a word from funct", stacklevel=1)
        return bowl(x, gd) + (0 * np.array(gd, float)).sum()

    def heard(m):
        with warnings.catch_warnings(record=True) as caught, np.errstate(all="print"):
            warnings.simplefilter(action)
            before = list(warnings.filters)
            assert run(funct, held, [0, 0, 3], m, arithmetic=arithmetic)[0] == 0
            assert warnings.filters == before
        return [str(warning.message) for warning in caught]

    assert heard(1) == heard(0) != [] and capfd.readouterr() == ("", "")


def test_another_thread_is_heard_during_the_look():
    def grad(x, gd):
        if gd[0] == math.inf:
            other = threading.Thread(target=warnings.warn, args=["from elsewhere"])
            other.start()
            other.join()
        return held(x, gd)

    with pytest.warns(UserWarning, match="from elsewhere"):
        run(bowl, grad, [1, 3, 3])


def test_ctrl_c_gets_through_the_look():
    def grad(x, gd):
        if gd[0]:
            raise KeyboardInterrupt
        return held(x, gd)

    with pytest.raises(KeyboardInterrupt):
        run(bowl, grad, [1, 3, 3])
