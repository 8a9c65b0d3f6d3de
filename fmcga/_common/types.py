"""Type aliases."""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]
Whole: TypeAlias = int | np.integer[Any]
Real: TypeAlias = float | np.floating[Any]
Funct: TypeAlias = Callable[[int, int, Vector, Vector], Any]
Grad: TypeAlias = Callable[[int, int, Vector, Vector, Vector], Any]
Trials: TypeAlias = list[tuple[float, float]]  # (step, F), in the order tried


class Writer(Protocol):
    def write(self, text: str, /) -> object: ...
