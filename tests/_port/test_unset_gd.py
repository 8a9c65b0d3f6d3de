"""The look for an unset GD: the slips that it names, its conditions, and what it may touch."""

import math
import sys
import warnings

import numpy as np
import pytest
from support import legacy

from fmcga._port import unset_gd
from fmcga.problems import get_problem

in_both_arithmetics = pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
FLAT = [1.0, 3.0, 3.0]  # where `held` is zero, and `bowl` is not
AWAY = [0.0, 0.0, 3.0]


def outcome(*arguments, **extras):
    flag, x = legacy(*arguments, **extras)
    return int(flag), flag.message, flag.nf, flag.ng, flag.efe, x.tobytes(), flag.g.tobytes()


def bowl(n, m, x, gd):
    return (x[0] - 1) ** 2 + 2 * (x[1] - x[2]) ** 2 + x[2] ** 2


def slips(n, m, x, gd):
    gd = [x[2]]
    return (x[0] - 1) ** 2 + 2 * (x[1] - x[2]) ** 2 + gd[0] ** 2


def held(n, m, x, gd, g):
    """The bowl's gradient with the last variable held fixed, which differences contradict."""
    g[:] = 2 * (x[0] - 1), 4 * (x[1] - x[2]), 0


def reads(n, m, x, gd, g):
    """The same while GD is blank."""
    g[:] = 2 * (x[0] - 1), 4 * (x[1] - x[2]), gd.sum()


def test_the_readmes_program_with_the_slip():
    def funct(n, m, x, gd):
        gd = [x[1] - x[0] ** 2]
        return 100 * gd[0] ** 2 + (1 - x[0]) ** 2

    def grad(n, m, x, gd, g):
        return [-400 * x[0] * gd[0] - 2 * (1 - x[0]), 200 * gd[0]]

    for x0 in [2, 2], *np.random.default_rng(1).uniform(-2, 2, (60, 2)):
        flag, x = legacy(funct, grad, x0, 1, 1e-6, 60)
        assert (flag, flag.reason) == (2, "gd unset")
        assert flag.f == funct(2, 1, x, None) <= funct(2, 1, x0, None)


@in_both_arithmetics
@pytest.mark.parametrize("units", [(1e-9, 1e-9), (1.0, 1.0), (1e6, 1e6), (1e3, 1e-6)])
@pytest.mark.parametrize("start", [1.0, 3.0])  # the run converges at the start, or later
def test_a_steep_variable_does_not_hide_one_that_never_moves(start, units, arithmetic):
    a, b = units

    def funct(n, m, x, gd):
        gd = [x[1] / b - 2]
        return 1e4 * (x[0] / a - 1) ** 2 + gd[0] ** 2

    def grad(n, m, x, gd, g):
        return [2e4 * (x[0] / a - 1) / a, 2 * gd[0] / b]

    flag, x = legacy(funct, grad, [start * a, b], 1, 1e-4 / a, arithmetic=arithmetic)
    assert flag.reason == "gd unset" and x[1] == pytest.approx(b)


@in_both_arithmetics
@pytest.mark.parametrize("sign", [1, -1])
def test_a_penalty_that_reads_one_sign(sign, arithmetic):
    def funct(n, m, x, gd):
        gd = [sign * (x[0] - 1)]
        return (x[0] - 3) ** 2 + 1e8 * max(sign * gd[0], 0) ** 2

    def grad(n, m, x, gd, g):
        return [2 * (x[0] - 3) + 2e8 * max(sign * gd[0], 0)]

    assert legacy(funct, grad, [3.0], 1, arithmetic=arithmetic)[0].reason == "gd unset"


@in_both_arithmetics
def test_the_slip_in_a_fit_that_skips_outliers(arithmetic):
    t = np.arange(5.0)

    def funct(n, m, x, gd):
        gd = x[0] * t - t
        return sum(min(r * r, 4) for r in gd)

    def grad(n, m, x, gd, g):
        g[0] = sum(2 * gd[i] * t[i] for i in range(m) if abs(gd[i]) < 2)

    assert legacy(funct, grad, [0.3], 5, arithmetic=arithmetic)[0].reason == "gd unset"


def test_the_slip_where_the_last_search_fails():
    def funct(n, m, x, gd):
        gd = [2 * x[0]]
        return gd[0] - x[0] + 1

    flag, x = legacy(funct, lambda n, m, x, gd, g: [gd[0] - 1], [0.0], 1)  # F rises along -g
    assert (flag, flag.reason, flag.iterations, x[0]) == (2, "gd unset", 0, 0)
    assert flag.message.count("gd[:] =") == 1


@pytest.mark.parametrize(
    ("height", "slope", "reason"),
    [
        (lambda x: 1 + x**2, lambda x, term: math.nan, "non-finite gradient"),
        (lambda x: math.inf, lambda x, term: term, "non-finite start"),
        (lambda x: 1 + x, lambda x, term: 1 + term, "unbounded"),
        (lambda x: 1e30 + x**2, lambda x, term: 2 * x + term, "rounding"),
        (lambda x: 1 + x**4, lambda x, term: 4 * x**3 + term, "iteration limit"),
    ],
)
def test_any_other_failure_names_gd_only_for_the_slip(height, slope, reason):
    def rebinds(n, m, x, gd):
        gd = [height(x[0])]
        return gd[0]

    def correct(n, m, x, gd):
        return height(x[0])

    def grad(n, m, x, gd, g):
        g[0] = slope(x[0], gd[0])

    def ignores(n, m, x, gd, g):
        g[0] = slope(x[0], 0.0)

    for program in (rebinds, grad), (rebinds, ignores), (correct, grad):
        flag, _ = legacy(*program, [3.0], 1, iterm=1)
        assert flag.reason == reason
        assert ("gd[:] =" in flag.message) == (program == (rebinds, grad))


def test_a_harmless_slip_converges_without_a_word():
    def grad(n, m, x, gd, g):
        g[:] = 2 * (x[0] - 1), 4 * (x[1] - x[2]), 4 * (x[2] - x[1]) + 2 * x[2] + gd.sum()

    (flag, x), (plain, x_plain) = (legacy(slips, grad, AWAY, m) for m in (1, 0))
    assert (flag, flag.message, flag.efe, flag.ng) == (0, plain.message, plain.efe, plain.ng)
    assert flag.nf > plain.nf and list(x) == list(x_plain)


# In the tests of the conditions, differences would contradict g if they were asked.


@in_both_arithmetics
@pytest.mark.parametrize("x0", [AWAY, FLAT])
def test_all_the_conditions_hold(x0, arithmetic):
    flag, _ = legacy(slips, reads, x0, 1, arithmetic=arithmetic)
    assert (flag, flag.reason) == (2, "gd unset") and "gd[:] =" in flag.message
    assert "exactly zero" not in flag.message


@pytest.mark.parametrize("x0", [AWAY, FLAT])
def test_no_look_without_a_gd(x0):
    assert outcome(slips, reads, x0, 0) == outcome(bowl, held, x0, 0)
    assert legacy(slips, reads, x0, 0)[0] == 0


def test_no_look_if_grad_ever_found_an_entry():
    def funct(n, m, x, gd):
        if m > 2:
            gd = np.empty(m)
        gd[:] = np.multiply([1, -1][:m], x[0] == 0)  # only at the start
        return bowl(n, m, x, gd)

    assert outcome(funct, reads, AWAY, 2) == outcome(bowl, held, AWAY, 0)


@in_both_arithmetics
@pytest.mark.parametrize("x0", [AWAY, FLAT])
def test_no_look_unless_grad_begins_by_loading_gd(x0, arithmetic):
    def rebinds(n, m, x, gd, g):
        gd = x[1] - x[2]
        g[:] = 2 * (x[0] - 1), 4 * gd, 0

    def deletes(n, m, x, gd, g):
        del gd
        held(n, m, x, None, g)

    expected = outcome(bowl, held, x0, 0, arithmetic=arithmetic)
    for grad in held, rebinds, deletes:
        assert outcome(slips, grad, x0, 1, arithmetic=arithmetic) == expected


@in_both_arithmetics
@pytest.mark.parametrize("x0", [AWAY, FLAT])
def test_no_look_unless_funct_begins_by_storing_gd(x0, arithmetic):
    def weights(n, m, x, gd):
        gd *= 10.0
        return bowl(n, m, x, gd)

    def reshapes(n, m, x, gd):
        gd = gd.reshape(m, 1)
        gd[0, 0] = max(0.0, x[0] - 50)
        return bowl(n, m, x, gd)

    def if_violated(n, m, x, gd):
        if x[0] > 50:
            gd[0] = x[0] - 50
        return bowl(n, m, x, gd)

    expected = outcome(bowl, held, x0, 0, arithmetic=arithmetic)
    for funct in bowl, weights, reshapes, if_violated:
        assert outcome(funct, reads, x0, 1, arithmetic=arithmetic) == expected


@in_both_arithmetics
@pytest.mark.parametrize("m", [0, 1])
@pytest.mark.parametrize(
    ("f", "g"),
    [(1.0, 0.0), (-1.0, -0.0), (0.0, 0.0), (1.0, 1e-200)],  # the square of the last g is zero
)
def test_a_flat_start_is_trusted_and_named(f, g, m, arithmetic):
    callbacks = (lambda n, m, x, gd: f + x[0]), (lambda n, m, x, gd, _: [g + gd.sum(), 0.0])
    flag, _ = legacy(*callbacks, [0.0, 0.0], m, arithmetic=arithmetic)
    assert (flag, flag.reason, flag.nf, flag.ng) == (0, "converged", 1, 1)
    assert ("exactly zero" in flag.message) == ("check_gradient" in flag.message) == (g == 0)


def test_a_g_of_zero_at_a_later_point_is_no_flat_start():
    flag, _ = legacy(bowl, reads, [0.0, 3.0, 3.0], 1)
    assert (flag, flag.iterations, flag.uncounted) == (0, 1, 0) and not flag.g.any()
    assert "exactly zero" not in flag.message


@pytest.mark.parametrize("name", ["tridia", "brent", "rosenbrock", "raydan2"])
@pytest.mark.parametrize(("h", "offset"), [(1e-8, 0), (1e-8, 1e5), (1e-3, 0), (0.1, 0)])
def test_a_dummy_gd_changes_nothing_when_grad_is_a_forward_difference(name, h, offset):
    p = get_problem(name)

    def funct(n, m, x, gd):
        return p.fun(x) + offset

    def grad(n, m, x, gd, g):
        f = p.fun(x) + offset
        return [(p.fun(x + h * e) + offset - f) / h for e in np.eye(n)]

    for x0 in p.x0, p.x_min:
        with_gd, without = (outcome(funct, grad, x0, m, 1e-9, iterm=60) for m in (1, 0))
        assert with_gd == without


@in_both_arithmetics
@pytest.mark.parametrize("refuse", [lambda: math.nan, lambda: 1 / 0, lambda: [][0], sys.exit])
def test_the_look_calls_only_funct_with_a_copy_of_gd_and_ends_at_x(refuse, arithmetic):
    calls, filters = [], list(warnings.filters)

    def with_the_slip(x, gd):
        gd = [x[0] - 1]
        return 5 + gd[0] ** 2 + x[1] ** 2

    def funct(n, m, x, gd):
        calls.append(("funct", list(x), list(gd), list(warnings.filters)))
        f = refuse() if x[1] < 0 else with_the_slip(x, gd)
        x[:], gd[:] = math.nan, len(calls) - 1
        return f

    def grad(n, m, x, gd, g):
        calls.append(("grad", list(x), list(gd), filters))
        g[:] = 2 * (x[0] - 1 + gd[0]), 2 * x[1]

    w = np.empty(39)
    flag, x = legacy(funct, grad, [1, 0], 1, w=w, arithmetic=arithmetic)
    names, points, gds, seen = zip(*calls, strict=True)
    assert names == ("funct", "grad") + ("funct",) * flag.uncounted and flag.uncounted > 2
    assert (flag, flag.efe, flag.nf, flag.ng) == (0, 3, len(calls) - 1, 1)
    assert points[-1] == list(x) == [1, 0] and any(point[1] < 0 for point in points)
    assert all(gd == [0] for gd in gds) and [*flag.g, w[38]] == [0, 0, 0]
    assert all(each == filters for each in seen)


def test_the_look_comes_before_the_final_correction():
    points = []

    def funct(n, m, x, gd):
        points.append(x[0])
        gd = x[0] ** 4
        return gd

    records = []
    flag, x = legacy(funct, lambda n, m, x, gd, g: 4 * x**3 + gd, [1.3], 1, monitor=records.append)
    last = records[-1]
    assert flag == 0 and flag.uncounted > last.uncounted
    assert points[-2:] == [last.x[0], x[0]] and x[0] == last.x[0] - last.z[0] != last.x[0]


def test_numpy_is_silent_in_the_look(capfd):
    def funct(n, m, x, gd):
        gd = np.sqrt(x)
        return 1 + x[0] ** 2 + 0 * gd[0]

    with np.errstate(all="print"):
        flag, _ = legacy(funct, lambda n, m, x, gd, g: 2 * x + gd, [0.0], 1)
    assert flag == 0 and flag.uncounted and capfd.readouterr() == ("", "")


def test_a_refusal_beside_x_hides_no_slip_in_another_variable():
    def funct(n, m, x, gd):
        gd = [x[0] - 1]
        return gd[0] ** 2 + math.sqrt(x[1]) ** 4

    flag, _ = legacy(funct, lambda n, m, x, gd, g: [2 * gd[0], 2 * x[1]], [0, 0], 1)
    assert flag.reason == "gd unset"


def test_ctrl_c_gets_through_the_look():
    def funct(n, m, x, gd):
        gd = list(x)
        if gd != FLAT:
            raise KeyboardInterrupt
        return 1.0

    with pytest.raises(KeyboardInterrupt):
        legacy(funct, reads, FLAT, 1)


def test_an_error_of_our_own_is_not_hidden(monkeypatch):
    monkeypatch.setattr(unset_gd, "find_contradiction", lambda *_: {}["ours"])
    with pytest.raises(KeyError, match="ours"):
        legacy(slips, reads, FLAT, 1)
