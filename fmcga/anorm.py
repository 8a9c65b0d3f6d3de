"""ANORM: the Euclidean norm."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._port.cdc.number import as_numbers


def anorm(a: ArrayLike) -> float:
    """Return the Euclidean norm of a, even where a.a would overflow or underflow.

    Parameters
    ----------
    a : array_like
        A vector.

    Returns
    -------
    float
    """
    v = as_numbers(a)
    square = float(np.vdot(v, v))  # unlike dot, vdot never warns
    if 1e-290 < square < math.inf:
        return math.sqrt(square)
    # A tiny gradient whose square underflowed to zero would pass any tolerance.
    largest = float(np.abs(np.asarray(v, float)).max(initial=0.0))
    return largest * anorm(v / largest) if 0.0 < largest < math.inf else largest
