"""Tests on what a caller passed, and help with a mistyped name."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from .types import Vector


def is_real(number: object) -> bool:
    """Tell whether this is one real number. A bool is taken for a misplaced argument."""
    if isinstance(number, np.ndarray):
        return number.ndim == 0 and number.dtype.kind in "fiu"
    return isinstance(number, (float, int, numbers.Real)) and not isinstance(number, bool)


def is_whole(number: Any, least: int) -> bool:
    return is_real(number) and least <= number < math.inf and number == int(number)


def suggest(name: str, names: Iterable[str]) -> str:
    """Return a sentence that offers the nearest names, or nothing."""
    nearest = difflib.get_close_matches(name, list(names), cutoff=0.55)
    return f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""


def starting_point(x0: object, name: str = "x0") -> Vector:
    """Return a float64 copy of x0."""
    try:
        given = np.atleast_1d(np.asarray(x0))
        if x0 is None or given.dtype.kind not in "fiubO":
            raise TypeError
        x = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"{name} must be a vector of real numbers, got {x0!r:.60}") from None
    if x.ndim != 1 or x.size == 0:
        raise ValueError(f"{name} must be one-dimensional and not empty, got shape {x.shape}")
    if not np.isfinite(x).all():
        raise ValueError(f"{name} must be finite, but holds NaN or inf")
    return x
