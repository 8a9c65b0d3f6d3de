"""Hard functions: our guards end the run honestly, and say why."""

import time

import hard
import pytest
from numpy.testing import assert_allclose
from support import port


def test_no_iterations():
    flag, _ = port(hard.bowl, hard.bowl_jac, hard.C)
    assert (flag, flag.iterations, flag.efe) == (0, 0, 5)
    flag, x = port(hard.bowl, hard.bowl_jac, hard.ZERO, iterm=0)
    assert (flag, flag.iterations) == (1, 0) and not x.any()


def test_seconds_lie_within_the_call():
    before = time.perf_counter()
    flag, _ = port(hard.bowl, hard.bowl_jac, hard.ZERO)
    assert 0 < flag.seconds <= time.perf_counter() - before


@pytest.mark.parametrize("name", hard.EVERY)
def test_hard_inputs_end_honestly(name):
    case = hard.EVERY[name]
    flag, x = port(case.fun, case.jac, case.x0, case.gtol)
    hard.assert_honest(case, x, flag.f, flag == 0)
    assert flag.nf < 20_000


@pytest.mark.parametrize(
    "name", ["zero at start", "negative", "inf outside", "nan outside", "huber", "wall"]
)
def test_hard_inputs_that_converge(name):
    case = hard.SOLVABLE[name]
    flag, x = port(case.fun, case.jac, case.x0, eps=1e-4)
    assert flag == 0
    assert_allclose(x, case.minimizer, atol=1e-4)


@pytest.mark.parametrize("f0", [1e-300, 1e-17, -1e-17, 1e-13])
def test_f_about_to_change_sign(f0):
    offset = hard.bowl(hard.ZERO)
    assert port(lambda x: hard.bowl(x) - offset + f0, hard.bowl_jac, hard.ZERO, 1e-4)[0] == 0


@pytest.mark.parametrize(
    ("case", "word"),
    [
        *((case, "unbounded") for case in hard.UNBOUNDED.values()),
        *((case, "non-finite") for case in hard.NON_FINITE_START.values()),
        (hard.EVERY["minus inf outside"], "non-finite"),
        (hard.WRONG_GRADIENT, "check_gradient"),
        (hard.SOLVABLE["plus 1e12"], "rounding"),
    ],
)
def test_iflag_2_says_why(case, word):
    flag, _ = port(case.fun, case.jac, case.x0)
    assert flag == 2 and word in flag.message


def test_a_gradient_out_of_range():
    flag, x = port(*hard.scaled(1e200)[:3])
    assert (flag, flag.reason) == (2, "out of range") and not x.any()
    assert port(*hard.scaled(1e-200)[:4])[0].reason == "out of range"


def test_a_step_to_where_grad_has_no_value_is_shortened():
    def jac(x):
        if 0.9 < x[0] < 1.1:
            raise ZeroDivisionError("a hole")
        return 2 * (x - 1)

    records = []
    flag, x = port(lambda x: (x[0] - 1) ** 2, jac, [5.0], iterm=50, monitor=records.append)
    assert [r.x[0] for r in records[:3]] == [3.0, 2.0, 1.5]
    assert records[0].step == 0.25  # of the direction -8
    assert all(r.f == (r.x[0] - 1) ** 2 and (r.step, r.f) in r.trials for r in records)
    assert flag and "ZeroDivisionError: a hole" in flag.message and flag.f == (x[0] - 1) ** 2 < 0.02
