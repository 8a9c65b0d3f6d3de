"""LSERCH's bookkeeping, and our guards for the cases on which the report is silent."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._common.calling import is_numerical
from .._common.constants import EPSILON
from .._common.reasons import Reason
from .._common.types import Trials

MAX_TRIES = 60  # bounds each loop that shortens a step
MAX_LENGTHENINGS = 20


class Search(NamedTuple):
    """The outcome of a search."""

    step: float
    f: float
    trials: Trials
    failure: Reason | None


class Line:
    """F as a function of the step. It lists the trials, and knows the lowest candidate."""

    def __init__(self, function: Callable[[float], float], f: float) -> None:
        self.function, self.f = function, f
        self.trials: Trials = []
        self.best_step, self.best_f = 0.0, f
        self.resolution = 4 * EPSILON * abs(f)  # a smaller change in F means nothing

    def value(self, step: float) -> float:
        """Return F at a step, or inf where it has no finite value."""
        try:
            height = self.function(step)
        except Exception as error:
            if not is_numerical(error):
                raise
            height = math.inf
        self.trials.append((step, height))
        return height if math.isfinite(height) else math.inf

    def candidate(self, step: float) -> float:
        """As `value`, for a step that may be chosen."""
        height = self.value(step)
        if height < self.best_f:
            self.best_step, self.best_f = step, height
        return height

    def offset(self, a: float, slope: float, unit: float) -> tuple[float, float]:
        """Return the offset and F there: `unit` if a cannot change F, less if F has no value."""
        if a * -slope <= self.resolution:
            a = unit
        fa = self.value(a)
        while fa == math.inf and len(self.trials) < MAX_TRIES:
            a *= 0.1
            fa = self.value(a)
        return a, fa

    def last_resort(self, a: float, unit: float) -> tuple[float, float]:
        """Return the offset, now as a candidate and lengthened until F responds, and F there."""
        fa = self.candidate(a)
        for _ in range(MAX_LENGTHENINGS):
            if abs(fa - self.f) > self.resolution:
                break
            a = max(10.0 * a, unit)
            fa = self.candidate(a)
        return a, fa
