"""The Fortran number formats."""

from decimal import Context, Decimal

import numpy as np
import pytest

from fmcga._common.formats import e_format, f_format, scaled_format


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.999996, "  .10000E+01"),
        (-0.0999994, " -.99999E-01"),
        (-0.0, " 0.         "),
        (-1.5e-200, "-.15000E-199"),
        (9.99999e98, " .10000E+100"),
        (np.nan, "         NaN"),
        (-np.inf, "        -Inf"),
    ],
)
def test_e_format(number, text):
    assert e_format(number) == text


def test_other_formats():
    assert scaled_format(9.999996) == " 1.00000E+01"
    assert scaled_format(1e-4, 3) == " 1.000E-04"
    assert [f_format(t) for t in (0.0254, 0.9996, 12.0)] == [".025", "1.000", "12.000"]


def test_formats_round_to_nearest():
    rng = np.random.default_rng(0)
    for number in rng.normal(size=2000) * 10.0 ** rng.integers(-300, 300, 2000):
        for text, digits in (e_format(number), 5), (scaled_format(number), 6):
            assert Decimal(text) == Context(prec=digits).plus(Decimal(number))
        assert len(e_format(number)) == 12
