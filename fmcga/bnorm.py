"""BNORM: the inner product."""

import numpy as np
from numpy.typing import ArrayLike


def bnorm(a: ArrayLike, b: ArrayLike) -> float:
    """Return the inner product a.b.

    Parameters
    ----------
    a, b : array_like
        Vectors of one length.

    Returns
    -------
    float
    """
    return float(np.asarray(a, float).dot(b))
