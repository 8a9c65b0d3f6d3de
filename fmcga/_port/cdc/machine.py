"""A workspace of CDC numbers, and the check that the callbacks stay in them."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._common.types import Funct, Grad, Vector
from ..workspace import Vectors
from .library import cdc_library
from .number import Cdc, nearest

ADVICE = (
    "Use + - * / **, the elementary functions of math or NumPy, sums and products. Make work "
    "arrays with np.zeros_like(x), and do not convert to float on the way."
)


@contextlib.contextmanager
def cdc_workspace(
    slots: Vector, gd: Vector, funct: Funct, grad: Grad
) -> Iterator[tuple[Vector, Vector]]:
    """Yield stand-ins for the slots and GD, and copy them back to W at the end."""
    cdc_slots, cdc_gd = np.full(slots.shape, Cdc(0.0)), np.full(gd.shape, Cdc(0.0))
    cdc_slots[0] = [Cdc(entry) for entry in slots[0]]
    try:
        with cdc_library(funct, grad):
            yield cdc_slots, cdc_gd
    finally:
        used = len(Vectors._fields)
        slots[:used], gd[:] = cdc_slots[:used], cdc_gd


class Gate:
    """Turns what the callbacks give into CDC numbers, and refuses work done in double precision.

    A value of more than 48 bits may be a constant, such as 0.1. A second one in the same place
    is not.
    """

    def __init__(self) -> None:
        self.constants: dict[str, float] = {}

    def admit(self, value: Any, place: str) -> Any:
        size = abs(float(value))
        too_long = math.isfinite(size) and nearest(size) != size
        if too_long and self.constants.setdefault(place, size) != size:
            raise TypeError(
                f"arithmetic='cdc170', but {place} was computed in double precision. {ADVICE}"
            )
        return Cdc(value)

    def admit_all(self, vector: Vector, name: str) -> None:
        vector[:] = [self.admit(value, f"{name}[{i}]") for i, value in enumerate(vector)]

    @staticmethod
    def explain(error: Exception) -> None:
        """Raise a clearer error, if this is how NumPy and Python refuse an unknown number."""
        if isinstance(error, (TypeError, AttributeError)):
            raise TypeError(
                f"funct or grad failed in arithmetic='cdc170': {error}. {ADVICE}"
            ) from error
