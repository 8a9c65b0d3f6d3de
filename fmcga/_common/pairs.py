"""A fun that returns (f, gradient), as jac=True declares."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .calling import real_value
from .types import Vector


def is_paired(jac: object) -> bool:
    return jac is True or jac is np.True_


def is_pair(returned: object) -> bool:
    """Tell whether fun returned several things. Any third one is ignored."""
    return isinstance(returned, (tuple, list)) and len(returned) > 1


def as_pair(returned: Any) -> Any:
    if not is_pair(returned):
        raise TypeError(f"with jac=True, fun must return (f, gradient), got {returned!r:.60}")
    return returned


def separate(fun: Callable[[Any], Any], jac: Any) -> tuple[Callable[[Any], Any], Any]:
    """Return a function for the value and one for the gradient, even if fun returns both."""
    if not is_paired(jac):
        return fun, jac

    def value(x: Vector) -> Any:
        return as_pair(fun(x))[0]

    def gradient(x: Vector) -> Any:
        f, g, *_ = as_pair(fun(x))
        # Outside its domain, fun need not trouble to return a gradient.
        return g if math.isfinite(real_value(f, "fun(x)[0]")) else np.full(len(x), math.nan)

    return value, gradient
