"""Fortran number formats as the CDC 170 wrote them.

Unlike Fortran, these keep the E before a three-digit exponent and never print asterisks.
"""

import math


def e_format(number: float) -> str:
    """E12.5: no leading zero, and an exact zero as ``0.``."""
    if number == 0.0:
        return " 0.".ljust(12)
    if not math.isfinite(number):
        return _non_finite(number, 12)
    # Python rounds, and carries into the exponent; only the point has to move.
    digits, exponent = f"{abs(number):.4e}".replace(".", "").split("e")
    return f"{'-' if number < 0 else ''}.{digits}E{int(exponent) + 1:+03d}".rjust(12)


def scaled_format(number: float, decimals: int = 5) -> str:
    """1PE12.5, or 1PE10.3 with three decimals."""
    width = decimals + 7
    if number == 0.0:
        return " 0.".ljust(width)
    return f"{number:{width}.{decimals}E}" if math.isfinite(number) else _non_finite(number, width)


def f_format(number: float) -> str:
    """F.3 with no leading zero."""
    return f"{number:.3f}".removeprefix("0")


def _non_finite(number: float, width: int) -> str:
    return ("NaN" if math.isnan(number) else "Inf" if number > 0 else "-Inf").rjust(width)
