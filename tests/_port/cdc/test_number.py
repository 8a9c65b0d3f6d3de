"""The CDC's arithmetic against exact fractions."""

import math
import operator
import random
from fractions import Fraction

import numpy as np
import pytest

from fmcga import bnorm
from fmcga._port.cdc.number import Cdc


def pairs():
    """Numbers of 48 bits: far apart, of like size, and so close that they cancel."""
    rng = random.Random(0)
    for _ in range(1500):
        m, e = rng.randrange(2**47, 2**48 - 99), rng.randrange(-200, 200)
        near = rng.random() < 0.3
        other = m + rng.randrange(99) if near else rng.randrange(2**47, 2**48)
        shift = 0 if near else rng.choice([0, 1, -1, rng.randrange(-60, 60)])
        signs = rng.choices([1, -1], k=2)
        yield math.ldexp(signs[0] * m, e), math.ldexp(signs[1] * other, e + shift)


def last_bit(size):
    """The weight of the 48th bit of a positive fraction."""
    unit = Fraction(2) ** math.floor(math.log2(size) - 50)
    while size >= unit * 2**48:
        unit *= 2
    return unit


def assert_chopped(result, exact, unit):
    result = Fraction(float(result))
    assert (result / unit).denominator == 1 and result * exact >= 0
    assert abs(result) <= abs(exact) < abs(result) + unit


@pytest.mark.parametrize("operation", [operator.mul, operator.truediv])
def test_a_product_is_chopped_to_48_bits(operation):
    for a, b in pairs():
        exact = operation(Fraction(a), Fraction(b))
        assert_chopped(operation(Cdc(a), Cdc(b)), exact, last_bit(abs(exact)))


@pytest.mark.parametrize("operation", [operator.add, operator.sub])
def test_a_sum_is_chopped_before_it_is_normalised(operation):
    for a, b in pairs():
        exact = operation(Fraction(a), Fraction(b))
        unit = last_bit(max(abs(exact), Fraction(abs(a)), Fraction(abs(b))))
        assert_chopped(operation(Cdc(a), Cdc(b)), exact, unit)


def test_sums_worked_by_hand():
    assert float(Cdc(1) + 2.0**-48) == 1
    assert float(Cdc(1) - 2.0**-60) == 1 - 2.0**-47  # double precision would give 1
    assert float(Cdc(1) - 2.0**-100) == 1  # beyond the adder
    assert float(Cdc(1) - (1 - 2.0**-48)) == 0  # cancellation brings no new bit


@pytest.mark.parametrize("scale", [1.0, -1.0, 2.0**300, -(2.0**-300)])
@pytest.mark.parametrize("large", [1.0, 2 - 2.0**-47])
@pytest.mark.parametrize(
    ("small", "taken_off"), [(2.0**-95, 2.0**-47), (2.0**-95 - 2.0**-143, 0), (2.0**-96, 0)]
)
def test_a_term_beyond_the_96_bits_of_the_adder_is_lost(small, taken_off, large, scale):
    # The bits of the adder run from 2^0 down to 2^-95.
    a, b = Cdc(scale * large), Cdc(scale * small)
    assert float(a - b) == float(-b + a) == -float(b - a) == scale * (large - taken_off)
    assert float(a + b) == float(b + a) == scale * large


def test_a_constant_is_rounded_to_nearest():
    for a, b in pairs():
        exact = Fraction(a / 3 + b / 7)
        rounded, unit = Fraction(float(Cdc(exact))), last_bit(abs(exact))
        assert (rounded / unit).denominator == 1 and abs(rounded - exact) <= unit / 2


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "pow", "lt", "ge", "eq"])
@pytest.mark.parametrize("constant", [3, 0.1, np.float64(0.1), np.int64(3), np.float32(0.1)])
def test_plain_numbers_join_from_either_side(name, constant):
    operation, a = getattr(operator, name), Cdc(0.7)
    for got, expected in [
        (operation(a, constant), operation(a, Cdc(constant))),
        (operation(constant, a), operation(Cdc(constant), a)),
        (operation(np.array([constant]), a)[0], operation(Cdc(constant), a)),
    ]:
        assert float(got) == float(expected) and isinstance(got, (Cdc, bool, np.bool_))


def test_whole_powers_are_products():
    for a in map(Cdc, np.linspace(0.1, 0.9, 50)):
        assert [a**2, a**3.0, a**-2, a**0] == [a * a, a * a * a, 1 / (a * a), 1]


def test_inner_products_are_summed_first_to_last():
    small, ones = [Cdc(2.0**-48)] * 16, np.full(17, Cdc(1))
    assert bnorm(np.array([Cdc(1), *small]), ones) == 1
    assert bnorm(np.array([*small, Cdc(1)]), ones) == 1 + 2.0**-44


def test_the_edges_of_the_range():
    assert float(Cdc(-1e300) * 1e300) == -math.inf and float(Cdc(1e-300) * 1e-300) == 0
    assert math.isnan(Cdc(math.inf) - math.inf)
    with pytest.raises(ZeroDivisionError):
        Cdc(1) / 0
