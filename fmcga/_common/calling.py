"""Calling a user's function: its NumPy settings, what it returns and what it raises."""

import functools
import math
import re
import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .types import Vector

# How Python and NumPy refuse a complex number where they need a real one.
COMPLEX = re.compile(r"'complex\d*'|not complex|convert complex")
ROUNDINGS = 1e3  # that a long sum may leave in the imaginary part of a real number
RAGGED = "inhomogeneous shape"  # how NumPy refuses a sequence whose parts differ in shape
ADVICE = {
    "jac": "; if that is (f, gradient), pass this function as fun, with jac=True",
    "jac(x)": "; if that is (f, gradient), name this function fun, and add the line jac = True",
    "grad": "; or else it must fill g and return nothing",
}


class ComplexValue(TypeError, ValueError):
    """A function returned a complex number, as a negative float to a fractional power is."""


def with_callers_settings(function: Callable[..., Any]) -> Callable[..., Any]:
    """Bind a function to the current NumPy error settings, since a run silences its own."""
    # A decorator reads attributes such as __name__, which a user's own object may refuse.
    return np.errstate(**np.geterr())(functools.partial(function))


def real_value(f: object, form: str, scale: float = 1.0) -> float:
    """Convert what an objective returned, or say what it should have returned."""
    if isinstance(f, float):
        return float(f)
    if not (isinstance(f, Sequence) and len(f) != 1):
        array = real_part(np.asarray(f), form, scale)
        if array.size == 1 and array.dtype.kind in "fiuO" and _is_number(array.item()):
            masked = hasattr(f, "mask") and np.ma.is_masked(f)  # spares the import of np.ma
            return math.nan if masked else float(array.item())
    raise TypeError(f"expected one real number from {form}, got {reprlib.repr(f)}")


def _is_number(item: object) -> bool:
    """Ask the type, since an error of the conversion itself may be the user's own."""
    kind = type(item)
    return hasattr(kind, "__float__") or hasattr(kind, "__index__") or issubclass(kind, complex)


def is_foreign(array: NDArray[Any]) -> bool:
    """Tell whether NumPy only wrapped something that is no number, such as a dict or a set."""
    return array.ndim == 0 and not _is_number(array.item())


def is_sparse(returned: object) -> bool:
    """Tell whether this is a sparse array, such as SciPy's, that NumPy cannot convert."""
    kind = type(returned)
    return not hasattr(kind, "__array__") and hasattr(kind, "nnz") and hasattr(kind, "toarray")


def as_array(returned: object, n: int, name: str) -> NDArray[Any]:
    """Convert the vector that a function returned, or say that it has the wrong form."""
    if is_sparse(returned):
        raise ValueError(f"{name} returned a sparse array; make it dense, as with .toarray()")
    try:
        return np.asarray(returned)
    except ValueError as error:
        # Converting may run the user's own code, whose errors must stay as they are.
        if not (isinstance(returned, Sequence) and RAGGED in str(error)):
            raise
        raise ValueError(
            f"{name} must return one vector of n = {n} real numbers, "
            f"got {reprlib.repr(returned)}{ADVICE.get(name, '')}"
        ) from error


def real_array(returned: object, n: int, name: str, scale: float = 1.0) -> NDArray[Any]:
    """As `as_array`, and say too if it does not hold n real numbers."""
    array = real_part(as_array(returned, n, name), name, scale)
    if returned is None or array.dtype.kind not in "fiuO":
        raise TypeError(f"{name} must return real numbers, got {returned!r:.60}")
    if is_foreign(array):
        raise TypeError(
            f"{name} must return an array or list of n = {n} real numbers, got {returned!r:.60}"
        )
    if array.size != n:
        raise ValueError(f"{name} returned {array.size} components, but x has {n}")
    return array


def as_vector(returned: object, n: int, name: str, scale: float = 1.0) -> Vector:
    """Copy what a function returned, because it may reuse its buffer."""
    array = real_array(returned, n, name, scale)
    # np.ma is imported on first use, which takes longer than a whole small run.
    if hasattr(returned, "mask") and isinstance(returned, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(returned), math.nan, array)
    return array.astype(float).ravel()


def real_part(returned: NDArray[Any], form: str, scale: float = 1.0) -> NDArray[Any]:
    """Drop an imaginary part that is only the rounding of the real one, or of terms of `scale`."""
    if returned.dtype.kind != "c":
        return returned
    size = np.abs(returned.real).max(initial=scale)
    if not (np.abs(returned.imag) <= ROUNDINGS * np.finfo(returned.dtype).eps * size).all():
        raise ComplexValue(f"{form} must return real numbers, got the complex {returned!s:.60}")
    return returned.real


def is_numerical(error: Exception) -> bool:
    """Tell whether an error says only that the function has no value at this point."""
    if isinstance(error, (ArithmeticError, np.linalg.LinAlgError, ComplexValue)):
        return True
    if isinstance(error, TypeError):
        return bool(COMPLEX.search(str(error)))
    if type(error) is not ValueError:
        return False
    return str(error).partition(",")[0] in _domain_errors() or str(error) == _non_finite_error()


def excuse(error: Exception, forgiving: bool) -> str:
    """Return the words of a numerical error, if it may be forgiven. Raise any other.

    The error itself is not kept, since a traceback holds the run, and with it the user's data.
    """
    if forgiving and is_numerical(error):
        return f"{type(error).__name__}: {error}"
    try:
        raise error
    finally:
        del error  # its traceback holds this frame


@functools.cache
def _domain_errors() -> set[str]:
    """Ask this Python how its math module words them, which changed in 3.14."""
    messages = set()
    functions = "log log1p sqrt acos acosh atanh sin gamma lgamma".split()  # noqa: SIM905
    for name in functions:
        for argument in -2.0, math.inf:
            try:
                getattr(math, name)(argument)
            except ValueError as error:
                messages.add(str(error).partition(",")[0])  # without ", got -2.0"
    return messages | {"math domain error"}


@functools.cache
def _non_finite_error() -> str | None:
    """Ask NumPy how it refuses an array with inf or NaN. scipy.linalg refuses in the same words."""
    try:
        np.asarray_chkfinite(math.nan)
    except ValueError as error:
        return str(error)
    return None


def with_error(message: str, error: str | None) -> str:
    """Add to a message the numerical error that the run could not get past."""
    if error is None:
        return message
    return f"{message} (a trial point raised {error})"
