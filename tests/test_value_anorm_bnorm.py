"""The three inner-product subroutines."""

import math

import pytest

from fmcga import anorm, bnorm, value


def test_values():
    assert anorm([3, 4]) == 5.0 and bnorm([1, 2], [3, 4]) == 11.0
    assert type(bnorm([1], [2])) is float
    assert value([1, 2], [3, 4], [1, 0], [-2, 5]) == -5.5
    assert value([1], [1], [1e-100], [1e-100]) == pytest.approx(1e200)


@pytest.mark.parametrize("denominator", [0.0, math.inf, -math.inf, math.nan])
def test_a_ratio_without_a_denominator_is_nan(denominator):
    assert math.isnan(value([1], [1], [denominator], [1]))


@pytest.mark.parametrize("size", [1e-200, 1e-160, 1e160, 1e200])
def test_a_norm_whose_square_is_out_of_range(size):
    assert anorm([3 * size, -4 * size]) == pytest.approx(5 * size, rel=1e-15, abs=0)


def test_norms_at_the_edges():
    assert (anorm([]), anorm([0, 0]), anorm([1, -math.inf])) == (0, 0, math.inf)
    assert math.isnan(anorm([1, math.nan]))
