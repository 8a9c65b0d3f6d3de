"""VALUE: a ratio of inner products."""

import math

from numpy.typing import ArrayLike

from .bnorm import bnorm


def value(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> float:
    """Return a.b / c.d.

    Parameters
    ----------
    a, b, c, d : array_like
        Vectors of one length.

    Returns
    -------
    float
        The ratio, or NaN if the denominator is zero or not finite.
    """
    denominator = bnorm(c, d)
    return bnorm(a, b) / denominator if 0.0 < abs(denominator) < math.inf else math.nan
