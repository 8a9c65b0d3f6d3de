"""Tests on what a caller passed, and help with a mistyped name."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np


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
