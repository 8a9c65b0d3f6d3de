"""A gradient is blamed only on the evidence of the nearest steps."""

import math

import numpy as np
import pytest
from support import port

from fmcga import minimize
from fmcga._common.diagnosis import diagnose

STEPS = 0.5 ** np.arange(60)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (lambda a: 1 + a, "gradient"),
        (lambda a: 1 + a + 1e6 * a * a, "gradient"),
        (lambda a: 1 + round(a, 9), "gradient"),  # x moves in coarse steps
        (lambda a: 1 + a * a, "rounding"),
        (lambda a: 1 + math.hypot(1e-9, a) - 1e-9, "rounding"),  # straight only far out
        (lambda a: 1 + 1e-9 * math.sin(1 / a) ** 2, "rounding"),
        (lambda a: 1 + 1e-15 if a < 1e-3 else math.nan, "non-finite"),
        (lambda a: 1 + a * a if a < 1e-3 else math.inf, "rounding"),
    ],
)
def test_lines(line, reason):
    assert diagnose(1.0, [(a, line(a)) for a in STEPS.tolist()]) == reason


@pytest.mark.parametrize(
    ("steps", "blamed"), [((1, 2, 8), True), ((1, 8), False), ((1, 2, 4, 7), False)]
)
def test_it_takes_three_steps_that_span_a_factor_of_eight(steps, blamed):
    trials = [(1e-3, 5.001), *((a, 5.0 + a) for a in steps)]
    assert (diagnose(5.0, trials) == "gradient") == blamed


@pytest.mark.parametrize("weight", 10.0 ** np.arange(3, 10))
def test_a_penalty_does_not_get_its_gradient_blamed(weight):
    def fun(x):
        return x.sum() + weight * max(0, x @ x - 2) ** 2

    def jac(x):
        return 1 + 4 * weight * max(0, x @ x - 2) * x

    for x0 in -1 + np.random.default_rng(0).normal(size=(4, 2)) / weight:
        assert port(fun, jac, x0, eps=1e-12, iterm=50)[0].reason != "gradient"
        assert minimize(fun, x0, jac=jac, tol=1e-14).status != 7


@pytest.mark.parametrize("f", [1e6, -1e6])
def test_changes_within_the_rounding_of_f_are_no_evidence(f):
    last_bits = [(a, f + 2.0**-33 * a) for a in (1, 2, 4, 8, 16, 32, 64, 128)]
    assert diagnose(f, [*last_bits, (1e3, math.inf)]) == "non-finite"
    assert diagnose(f, [(1e-3, f - 2.0**-33), *((a, f + a) for a in (1, 2, 8))]) == "gradient"
