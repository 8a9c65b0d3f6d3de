"""The noise in a function, and its derivative with an error that can be trusted."""

import math

import numpy as np
import pytest
from support import spy

from fmcga._common.derivative import differentiate, noise_level, precision, stencil

EPSILON = 2.0**-52


def derivative(fun, x, tolerance, rtol=0.0):
    """Return the estimate, and the offsets at which it called the function."""
    f, offsets = fun(x), []
    noise = noise_level(lambda v: fun(v[0]), np.array([x]), f)
    beside = lambda h: offsets.append(h) or fun(x + h)  # noqa: E731
    return differentiate(beside, f, x, noise, tolerance, rtol), offsets


@pytest.mark.parametrize("seed", range(5))
def test_the_error_of_an_estimate_is_known(seed):
    rng = np.random.default_rng(seed)
    for _ in range(200):
        width = 10.0 ** rng.uniform(-8, 6)
        centre = rng.choice([1, -1]) * width * 10.0 ** rng.uniform(-3, 7)
        x, offset = centre + width * rng.uniform(-1.5, 1.5), rng.choice([0, 1, 1e3, -1e6])

        def fun(v, centre=centre, width=width, offset=offset):
            return offset - math.exp(-(((v - centre) / width) ** 2))

        u, (found, _) = (x - centre) / width, derivative(fun, x, 1e-7 / width)
        assert abs(found.slope - 2 * u * math.exp(-u * u) / width) <= found.error < 1e-4 / width


def test_the_stencil_on_polynomials():
    cubic = stencil(lambda h: 9 + 3 * h - 50 * h**2 + 7 * h**3, 9.0, 1e-9, 0.5)
    assert cubic == pytest.approx((0.5, 3, -100, 42, 140.625, 1e-9), abs=1e-12)
    assert cubic.error == 3 * 1e-9 / 0.5
    sextic = stencil(lambda h: 3 * h + h**5 + h**6, 0.0, 0.0, 1.0)
    assert sextic.slope == 3  # and the fifth and sixth differences are 2*5! and 6!
    assert sextic.noise == pytest.approx(math.hypot(240 / 84**0.5, 720 / 924**0.5))


def test_the_stencil_sees_a_wave_that_hides_on_its_lattice():
    wave = stencil(lambda h: math.sin(2 * math.pi * h), 0.0, 0.0, 1.0)
    assert 0.4 < wave.noise < abs(math.sin(2 * math.pi * 1.618))


def test_the_stencil_measures_random_noise():
    rng = np.random.default_rng(0)
    found = [stencil(lambda h: h + rng.normal(), rng.normal(), 0.0, 1.0) for _ in range(2000)]
    assert np.mean([e.noise**2 for e in found]) == pytest.approx(3, rel=0.1)  # three residuals


@pytest.mark.parametrize(
    ("fun", "x", "low", "high"),
    [
        (lambda v: v[0] - 1e6, 1.0, 1e6 * EPSILON * 0.9, 1e6 * EPSILON),  # the last bit of f
        (lambda v: v[0] + 1e6, -1e6, 1e-10, 1e-9),  # that of x
        (lambda v: round(v[0] ** 2, 4), 0.0, 0.99e-4, 1.01e-4),
        (lambda v: round(v[0] ** 2, 4), 1e-20, 0.99e-4, 1.01e-4),
        (lambda v: float(np.float32(1e9 + v[0] / 100)), 1.0, 64, 64),
        (lambda v: max(v[0] - 1.1, 0), 1.0, 0, 1e-11),
        (lambda v: math.log(-v[0]), -1e-30, 1e-14, 1e-13),
        (lambda v: -5.0 if v[0] < 9 else math.inf, 1.0, 5 * EPSILON, 5 * EPSILON),
    ],
)
def test_noise_level(fun, x, low, high):
    calls = []
    assert low <= noise_level(spy(fun, calls), np.array([x]), fun([x])) <= high and len(calls) < 60


def test_a_smooth_function_needs_one_stencil_at_the_cube_root_of_the_precision():
    found, offsets = derivative(lambda v: -math.exp(v), 1.0, 0.0, rtol=1e-6)
    assert len(offsets) == 7 and 2.0**-18 <= found.step <= 2.0**-17


@pytest.mark.parametrize("noise", [1e-9, 1e-6, 1e-3])
def test_the_step_follows_the_noise(noise):
    rng = np.random.default_rng(0)
    for _ in range(20):
        found, offsets = derivative(lambda v: math.sin(v) + noise * rng.normal(), 40.0, 0.0)
        assert abs(found.slope - math.cos(40)) < found.error < 60 * noise**0.8
        assert len(offsets) < 100


@pytest.mark.parametrize("x", [0.0, 1e-200, -30.0])
def test_no_value_is_taken_farther_off_than_the_size_of_x(x):
    found, offsets = derivative(lambda v: 1e9, x, 1e-30)
    assert (
        found.slope == 0 and 3 / 8 < max(offsets) / max(1, abs(x)) <= 3 / 4 and len(offsets) < 200
    )


@pytest.mark.parametrize("x", [1e-9, -1e-9])
def test_the_first_step_keeps_the_sign_of_a_small_variable(x):
    assert 0 < max(derivative(lambda v: v - 1e3, x, 1e9)[1]) < abs(x)


def test_precision():
    assert [precision(1e-3, f) for f in (-100.0, 1e-9, 1e20)] == [1e-5, 1e-3, EPSILON]
