"""A number of the CDC 170: a 48-bit mantissa, and results that are chopped toward zero."""

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._common.types import Vector
from .conversions import note_conversion

BITS = 48
Operation = Callable[[float, float], Any]


def nearest(value: float) -> float:
    """Round to 48 bits, as the compiler and the library are assumed to have done."""
    if value == 0.0 or not math.isfinite(value):
        return value
    mantissa, exponent = math.frexp(value)
    return _scale(round(mantissa * 2**BITS), exponent - BITS)


def add(a: float, b: float) -> float:
    """Chop the sum before it is normalised, so that cancellation leaves zeros and not more bits."""
    if not (a and b and math.isfinite(a) and math.isfinite(b)):
        return a + b
    exact = Fraction(a) + Fraction(b)
    return _chop(exact, _top(max(abs(exact), Fraction(abs(a)), Fraction(abs(b)))))


def multiply(a: float, b: float) -> float:
    return _product(operator.mul, a, b)


def divide(a: float, b: float) -> float:
    return _product(operator.truediv, a, b)


def power(a: float, b: float) -> float:
    """Multiply for a whole exponent, as Fortran does. Any other goes to the library."""
    if not b.is_integer():
        return nearest(math.pow(a, b))
    result = 1.0
    for bit in f"{abs(int(b)):b}":
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, a)
    return result if b >= 0 else divide(1.0, result)


def _product(operation: Callable[[Any, Any], Any], a: float, b: float) -> float:
    if not (a and b and math.isfinite(a) and math.isfinite(b)):
        return float(operation(a, b))
    exact = operation(Fraction(a), Fraction(b))
    return _chop(exact, _top(abs(exact)))


def _top(size: Fraction) -> int:
    """Return the e for which 2^(e-1) <= size < 2^e."""
    e = size.numerator.bit_length() - size.denominator.bit_length()
    return e + 1 if size >= Fraction(2) ** e else e


def _chop(exact: Fraction, top: int) -> float:
    return _scale(math.trunc(exact / Fraction(2) ** (top - BITS)), top - BITS)


def _scale(mantissa: int, exponent: int) -> float:
    try:
        return math.ldexp(mantissa, exponent)
    except OverflowError:
        return math.inf if mantissa > 0 else -math.inf


def _method(operation: Operation, reflected: bool = False) -> Callable[..., Any]:
    """Make an operator of Cdc. A plain number on its other side joins as a constant."""

    def method(self: "Cdc", other: Any) -> Any:
        if not isinstance(other, (Cdc, numbers.Real, np.bool_)):
            return NotImplemented  # an array then applies the operator to each entry
        a, b = self.value, Cdc(other).value
        result = operation(b, a) if reflected else operation(a, b)
        return result if isinstance(result, bool) else Cdc(result)

    return method


class Cdc:
    """One such number. It is no float, or NumPy would quietly put it into arrays of float64."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value: float = value.value if isinstance(value, Cdc) else nearest(float(value))

    __add__ = __radd__ = _method(add)
    __mul__ = __rmul__ = _method(multiply)
    __sub__ = _method(lambda a, b: add(a, -b))
    __rsub__ = _method(lambda a, b: add(-a, b))
    __truediv__, __rtruediv__ = _method(divide), _method(divide, reflected=True)
    __pow__, __rpow__ = _method(power), _method(power, reflected=True)
    __lt__, __le__ = _method(operator.lt), _method(operator.le)
    __gt__, __ge__ = _method(operator.gt), _method(operator.ge)
    __eq__ = _method(operator.eq)

    def __neg__(self) -> "Cdc":
        return Cdc(-self.value)

    def __abs__(self) -> "Cdc":
        return Cdc(abs(self.value))

    def conjugate(self) -> "Cdc":
        return self

    __pos__ = conjugate

    def __float__(self) -> float:
        note_conversion(self.value)
        return self.value

    # A whole number is the same in any arithmetic.
    def __int__(self) -> int:
        return int(self.value)

    __trunc__ = __int__

    def __floor__(self) -> int:
        return math.floor(self.value)

    def __ceil__(self) -> int:
        return math.ceil(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __hash__(self) -> int:
        return hash(self.value)

    def __repr__(self) -> str:
        return repr(self.value)

    def __format__(self, specification: str) -> str:
        return format(self.value, specification)

    def __getattr__(self, name: str) -> Callable[..., "Cdc"]:
        """Serve np.exp and the like, which look for a method of their name on an object."""
        function = vars(np).get(name)
        if not isinstance(function, np.ufunc):
            raise AttributeError(f"a CDC number has no attribute {name!r}")
        return lambda *others: Cdc(function(self.value, *(Cdc(b).value for b in others)))


def as_numbers(a: ArrayLike) -> Vector:
    """Return an array of float64, unless it is one of the CDC's numbers."""
    return a if isinstance(a, np.ndarray) and a.dtype == object else np.asarray(a, float)
