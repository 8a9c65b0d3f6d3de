"""The arithmetic of the CDC 170: a 48-bit mantissa, and results that are chopped toward zero."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

BITS = 48
ADDER_BITS = 96  # a term that lies wholly below them is lost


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
    if abs(math.frexp(a)[1] - math.frexp(b)[1]) >= ADDER_BITS:
        return max(a, b, key=abs)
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
