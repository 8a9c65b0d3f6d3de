"""The line searches in the one form that the loop calls.

Each is ``search(line, f, slope, trial, noise, options)``. It tells whether it found a step, and
if so leaves the line at that step.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from ..lserch import lserch
from .line import Line
from .result import Stop
from .wolfe import wolfe

Options = Mapping[str, Any]
Search = Callable[[Line, float, float, float, float, Options], bool]


def strong(line: Line, f: float, slope: float, trial: float, noise: float, o: Options) -> bool:
    return wolfe(line, f, slope, trial, noise, o["c1"], o["c2"], probe=o["probe"])


def weak(line: Line, f: float, slope: float, trial: float, noise: float, o: Options) -> bool:
    return wolfe(line, f, slope, trial, noise, o["c1"], o["c2"], strong=False, probe=o["probe"])


def exact(line: Line, f: float, slope: float, trial: float, noise: float, o: Options) -> bool:
    """Drive the slope to zero, as nearly as rounding allows."""
    return wolfe(line, f, slope, trial, noise, 0.0, 1e-14) or (
        line.f <= f + noise and abs(line.slope()) <= -0.1 * slope
    )


def of_1984(line: Line, f: float, slope: float, trial: float, noise: float, o: Options) -> bool:
    step, value, _, failure = lserch(line.value, f, slope, build=o["build"], unit=trial)
    if failure == "unbounded":
        raise Stop(failure)
    if failure:
        return False
    if step != line.step:
        line.move(step, value)
    if not math.isfinite(line.slope()):
        raise Stop("non-finite")
    return True


SEARCHES: dict[str, Search] = {"wolfe": strong, "weak-wolfe": weak, "exact": exact, "1984": of_1984}
