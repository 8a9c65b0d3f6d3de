"""The objective as a scalar function of the step."""

import math

from ..._common.types import Trials, Vector
from ...anorm import anorm
from .objective import Objective


class Ray:
    """The objective along x + step*d: all that a line search sees."""

    def __init__(self, objective: Objective, x: Vector, f: float, d: Vector, slope: float) -> None:
        self.objective, self.x, self.d = objective, x, d
        self.f_start, self.slope_start = f, slope
        self.slope_is_free = objective.paired
        self.trials: Trials = []
        self.step, self.f, self.point = 0.0, math.nan, x
        self.g: Vector | None = None
        self.gd = math.nan
        self.blocked = False  # whether a gradient was non-finite

    def value(self, step: float) -> float:
        self.move(step)
        self.f = f = self.objective.value(self.point)
        self.trials.append((step, f))
        return f

    def slope(self) -> float:
        """Return the derivative at the latest step."""
        if self.g is None:
            self.g = self.objective.gradient(self.point, self.f)
            self.gd = float(self.g.dot(self.d))
            error = self.objective.gradient_error
            if error is not None and abs(self.gd) <= anorm(error * self.d) < math.inf:
                self.gd = 0.0  # as flat as differences can tell
            self.blocked |= not math.isfinite(self.gd)
        return self.gd

    def move(self, step: float, f: float = math.nan) -> None:
        """Go to a step without evaluating there."""
        self.point, self.g = self.x, None  # frees the old vectors before the new one is made
        point = self.d * step
        point += self.x
        self.step, self.f, self.point = step, f, point
