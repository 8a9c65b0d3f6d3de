"""A workspace of CDC numbers."""

import contextlib
from collections.abc import Iterator

import numpy as np

from ..._common.types import Vector
from ..workspace import Vectors
from .number import Cdc, Numbers

TOO_LONG = (
    "arithmetic='cdc170', but F came back as a float of more than 48 bits, which the CDC's numbers "
    "cannot have given. math.exp and any other conversion to float give doubles; np.exp does not. "
    "Make work arrays with np.zeros_like(x)."
)


@contextlib.contextmanager
def cdc_workspace(slots: Vector, gd: Vector) -> Iterator[tuple[Vector, Vector]]:
    """Yield stand-ins for the slots and GD, and copy them back to W at the end."""
    # Every other entry is left out, since ctypes and cffi refuse a buffer with gaps.
    cdc_slots, cdc_gd = (
        np.full((*a.shape, 2), Cdc(0.0))[..., 0].view(Numbers) for a in (slots, gd)
    )
    cdc_slots[0] = slots[0]
    try:
        yield cdc_slots, cdc_gd
    finally:
        used = len(Vectors._fields)
        slots[:used], gd[:] = cdc_slots[:used], cdc_gd
