"""The forms that fun and jac may take, chiefly the pair (f, gradient) that jac=True declares."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .calling import real_value
from .types import Vector

PAIRED_FUN = "fun (with jac=True)"  # its name in an error about its gradient


def form_of(jac: Any) -> str:
    if callable(jac):
        return "callable"
    if is_paired(jac):
        return "paired"
    if jac is None or (np.isscalar(jac) and not jac):
        return "2-point"
    if isinstance(jac, str) and jac in ("2-point", "3-point", "cs"):
        return jac
    raise (ValueError if isinstance(jac, str) else TypeError)(
        f"jac must be a callable, True, None, '2-point', '3-point' or 'cs', got {jac!r:.60}"
    )


def is_given(jac: object) -> bool:
    """Tell whether the user's own code gives the gradient. If not, differences do."""
    return callable(jac) or is_paired(jac)


def is_paired(jac: object) -> bool:
    return jac is True or jac is np.True_


def is_pair(returned: object) -> bool:
    """Tell whether fun returned several things. Any third one is ignored."""
    return isinstance(returned, (tuple, list)) and len(returned) > 1


def as_pair(returned: Any) -> Any:
    if not is_pair(returned):
        raise TypeError(f"with jac=True, fun must return (f, gradient), got {returned!r:.60}")
    return returned


def lone_value(returned: object, form: str, scale: float = 1.0) -> float:
    """Convert what a fun returned that was not said to return the pair."""
    if is_pair(returned):
        raise TypeError(
            "fun must return one number, but returned several things; "
            "pass jac=True if that is (f, gradient)"
        )
    return real_value(returned, form, scale)


def paired_value(returned: object) -> float:
    """Convert the f of the pair that a problem's fun returned."""
    return real_value(as_pair(returned)[0], "fun(x)[0]")


def separate(fun: Callable[[Any], Any], jac: Any) -> tuple[Callable[[Vector], float], Any]:
    """Return a function for the value as a float, and jac, even if fun returns both."""
    if not is_paired(jac):
        return lambda x: lone_value(fun(x), "fun(x)"), jac

    def value(x: Vector) -> float:
        return paired_value(fun(x))

    def gradient(x: Vector) -> Any:
        pair = fun(x)
        # Outside its domain, fun need not trouble to return a gradient.
        return pair[1] if math.isfinite(paired_value(pair)) else np.full(len(x), math.nan)

    return value, gradient
