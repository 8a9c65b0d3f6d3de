"""The checks behind IFLAG -1."""

import math
import reprlib
from typing import Any

import numpy as np

from .._common.builds import is_build
from .._common.checks import is_real, is_whole
from .._common.constants import ARITHMETICS, SLOTS
from .._common.legacy import FUNCT_FORM, GRAD_FORM
from .._common.types import Vector


class IncorrectArgument(ValueError):
    """Names an argument and what was expected of it."""

    def __init__(self, name: str, expected: str, found: str) -> None:
        super().__init__(f"{name} must be {expected}, got {found}")


def require(correct: object, name: str, expected: str, found: object) -> None:
    if not correct:
        raise IncorrectArgument(name, expected, reprlib.repr(found))


def whole(name: str, number: Any, least: int) -> int:
    require(is_whole(number, least), name, f"a whole number of at least {least}", number)
    return int(number)


def check_functions(funct: object, grad: object, monitor: object) -> None:
    require(callable(funct), "funct", f"a function {FUNCT_FORM}", funct)
    require(callable(grad), "grad", f"a function {GRAD_FORM}", grad)
    require(monitor is None or callable(monitor), "monitor", "a function", monitor)


def check_settings(eps: Any, c1: Any, iterm: Any, ipr: Any, build: Any, arithmetic: Any) -> None:
    """Check the arguments that do not depend on the problem."""
    require(is_whole(ipr, 0) and ipr <= 2, "ipr", "0, 1 or 2", ipr)
    whole("iterm", iterm, 0)
    require(is_real(eps) and 0 < eps < math.inf, "eps", "a positive finite number", eps)
    require(is_real(c1) and 0 < c1 < 1, "c1", "strictly between 0 and 1", c1)
    require(is_build(build), "build", "FINAL_BUILD, EARLY_BUILD or one derived from them", build)
    known = isinstance(arithmetic, str) and arithmetic in ARITHMETICS
    require(known, "arithmetic", " or ".join(map(repr, ARITHMETICS)), arithmetic)


def check_unit(ich: Any) -> None:
    expected = "a unit number of at least 0 or an open object with a write method"
    is_stream = callable(getattr(ich, "write", None)) and getattr(ich, "closed", False) is not True
    require(is_stream or is_whole(ich, 0), "ich", expected, ich)


def starting_point(x: Any, n: int) -> Vector:
    """Check x and return its first n entries as floats."""
    _check_storage("x", x, "n", n)
    if isinstance(x, list):
        require(all(map(is_real, x[:n])), "x", "a flat list of real numbers", x)
    try:
        start = np.asarray(x[:n], float)
    except OverflowError:  # an int beyond the range of floats
        start = np.array([math.inf])
    require(np.isfinite(start).all(), "x", "finite", x)
    return start


def workspace(w: Any, lw: Any, x: Any, n: int, m: int) -> Vector:
    """Check w and return it, or a stand-in if it cannot be viewed as contiguous float64."""
    size = SLOTS * n + m
    require(is_whole(lw, size), "lw", f"a whole number of at least 19*n + m = {size}", lw)
    _check_storage("w", w, "lw", int(lw))
    arrays = isinstance(x, np.ndarray) and isinstance(w, np.ndarray)
    if x is w or (arrays and np.shares_memory(x[:n], w[: int(lw)])):
        raise IncorrectArgument("x", "separate from w", "one that overlaps it")
    if isinstance(w, np.ndarray) and w.dtype == np.float64 and w.flags.carray:
        return np.asarray(w)
    return np.empty(size)


def _check_storage(name: str, array: Any, length_name: str, length: int) -> None:
    """Require something that results can be written into without being truncated."""
    found = None
    if not isinstance(array, (np.ndarray, list)):
        found = f"an object of type {type(array).__name__}"
    elif isinstance(array, np.ndarray):
        if array.dtype.kind != "f":
            found = f"an array of {array.dtype}"
        elif array.ndim != 1:
            found = f"an array of shape {array.shape}"
        elif not array.flags.writeable:
            found = "a read-only array"
    if found:
        raise IncorrectArgument(name, "a writable one-dimensional float array or a list", found)
    if len(array) < length:
        raise IncorrectArgument(name, f"at least {length_name} = {length} long", f"{len(array)}")
