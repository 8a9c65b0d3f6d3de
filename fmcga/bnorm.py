"""BNORM: the inner product."""

from typing import Any

from numpy.typing import ArrayLike

from ._port.cdc.number import Cdc, as_numbers


def bnorm(a: ArrayLike, b: ArrayLike) -> float:
    """Return the inner product a.b. The CDC's numbers are summed first to last.

    Parameters
    ----------
    a, b : array_like
        Vectors of one length.

    Returns
    -------
    float
    """
    product: Any = as_numbers(a).dot(b)
    return product if type(product) is Cdc else float(product)  # type: ignore[return-value]
