"""How far to go. A search sees only a scalar function of the step, and not the loop.

Each is ``search(line, trial, noise, options)``. It tells whether it found a step, and if so leaves
the line at that step. `trial` is the first step to try. A change in f within `noise` says nothing.
"""

from collections.abc import Callable

from ..options import Options
from .line import ScalarFunction
from .of_1984 import of_1984
from .wolfe import exact, strong_wolfe, weak_wolfe

SEARCHES: dict[str, Callable[[ScalarFunction, float, float, Options], bool]] = {
    "wolfe": strong_wolfe,
    "weak-wolfe": weak_wolfe,
    "exact": exact,
    "1984": of_1984,
}
