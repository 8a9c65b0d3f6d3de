"""Calls FUNCT and GRAD on CDC numbers, and says where they go over to double precision.

Every way there leads through a conversion to float, which the number notes. A converted value
that comes straight back, as F or into an array of CDC numbers, has lost nothing.
"""

import traceback
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._common.calling import is_numerical
from .conversions import Conversion, callers_line, noting, strike_off
from .number import Cdc, nearest

ADVICE = (
    "Use + - * / **, the elementary functions of math or NumPy, sums and products, on real "
    "numbers. Make work arrays with np.zeros_like(x), and do not convert to float on the way."
)
# How Python, NumPy and ctypes refuse an unknown number. The last is a ctypes.ArgumentError.
REFUSALS = "TypeError", "AttributeError", "NotImplementedError", "BufferError", "ArgumentError"


class Numbers(np.ndarray[Any, Any]):
    """An array as the callbacks see it: a float stored in it becomes a CDC number."""

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, _take_back(value) if self.dtype == object else value)

    @property
    def __array_interface__(self) -> dict[str, Any]:
        _ = self.ctypes  # which refuses the address of CDC numbers
        return super().__array_interface__

    def __array_wrap__(self, array: Any, *_: Any, **__: Any) -> Any:
        if array.ndim == 0:  # a sum is a number
            return array[()]
        return array.view(Numbers if array.dtype == object else np.ndarray)


class Gate:
    """Wraps the callbacks of one run, which gets one warning at most."""

    def __init__(self) -> None:
        self.warned = False

    def watch(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        def watched(n: int, m: int, *arrays: Any) -> Any:
            conversions: list[Conversion] = []
            with noting(conversions):
                try:
                    result = callback(n, m, *(array.view(Numbers) for array in arrays))
                except Exception as error:
                    _explain(error)
                    raise
                for array in arrays[1:]:
                    array[:] = _take_back(array)
                _take_back(result)
            # A converted value may have been stored, and also used for an F that is too long.
            too_long = isinstance(result, float) and abs(nearest(result) - result) > 0.0
            self._warn([c for c in conversions if too_long or not c.came_back])
            return result

        return watched

    def _warn(self, conversions: list[Conversion]) -> None:
        if conversions and not self.warned:
            self.warned, (_, file, line, _) = True, conversions[0]
            message = (
                f"arithmetic='cdc170', but {file}, line {line}, turns a CDC number into a float, "
                f"so what follows from it is computed in double precision. {ADVICE}"
            )
            warnings.warn_explicit(message, RuntimeWarning, file, line)


def _admit(value: Any) -> Any:
    """Make a float a CDC number, and strike off the conversion that it came from."""
    if not isinstance(value, (float, np.floating)):
        return value
    strike_off(float(value))
    return Cdc(value)


def _take_back(values: Any) -> Any:
    array = np.array(values, object)
    for index in np.ndindex(array.shape):
        array[index] = _admit(array[index])
    return array[()]


def _explain(error: Exception) -> None:
    """Raise a clearer error, if this one is a refusal of the CDC's numbers."""
    refused = any(kind.__name__ in REFUSALS for kind in type(error).__mro__)
    if refused and (Cdc.__name__ in str(error) or not is_numerical(error)):
        file, line = callers_line(reversed(list(traceback.walk_tb(error.__traceback__))))
        place = f" at {file}, line {line}" if line else ""
        raise TypeError(
            f"funct or grad failed in arithmetic='cdc170'{place}: {error}. {ADVICE}"
        ) from error
