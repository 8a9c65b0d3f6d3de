"""A workspace of CDC numbers."""

import contextlib
from collections.abc import Iterator

import numpy as np

from ..._common.types import Funct, Grad, Vector
from ..workspace import Vectors
from .conversions import noting
from .library import cdc_library
from .number import Cdc


@contextlib.contextmanager
def cdc_workspace(
    slots: Vector, gd: Vector, funct: Funct, grad: Grad
) -> Iterator[tuple[Vector, Vector]]:
    """Yield stand-ins for the slots and GD, and copy them back to W at the end."""
    # Every other entry is left out, since ctypes and cffi refuse a buffer with gaps.
    cdc_slots, cdc_gd = (np.full((*a.shape, 2), Cdc(0.0))[..., 0] for a in (slots, gd))
    cdc_slots[0] = [Cdc(entry) for entry in slots[0]]
    with noting(None), cdc_library(funct, grad):  # this run may be inside another's FUNCT
        try:
            yield cdc_slots, cdc_gd
        finally:
            used = len(Vectors._fields)
            slots[:used], gd[:] = cdc_slots[:used], cdc_gd
