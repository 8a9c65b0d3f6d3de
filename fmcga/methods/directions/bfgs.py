"""Dense BFGS for few variables, which first measures how the variables are scaled."""

from typing import Any

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .base import Directions, Heading
from .scales import Start, variable_scales
from .step import Step

FIRST_STEP = 0.3  # the share of its scale that a variable moves at most, in the first trial
ENLARGE = 0.75  # a power below 1, since one step is evidence about one direction only
STRIDE = 3.0  # a trial goes at most this many times as far as the last step; 2 to 10 do as well


class Bfgs(Directions):
    """d = -H g, with H kept as J J^T so that rounding cannot make it indefinite.

    With p = J^T g, the step is s = -alpha*J p, and the update of Broyden, Fletcher, Goldfarb and
    Shanno is of rank one:

        J += s (z/sqrt(z.z s.y) - J^T y/s.y)^T,   z = -alpha*p

    BFGS soon shrinks an H that is too large, but is slow to enlarge one that is too small, and
    may meanwhile settle on a plateau or a saddle. So when a step shows less curvature than H
    expected, H is first enlarged by a power of that ratio, z.z/s.y.
    """

    PATIENCE = 100  # longer than that of L-BFGS, because a restart forgets much more

    def __init__(self, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.factor = self.best_informed = np.eye(n)
        self.informed_by = 0  # the number of steps, up to n

    def start(self, start: Start, reason: str | None) -> Heading:
        self.scales = variable_scales(start)
        pull = self.scales * start.g
        self.length = FIRST_STEP * anorm(pull) / abs(pull).max()  # in units of the scales
        return self.steepest(start.g, reason)

    def steepest(self, g: Vector, reason: str | None, length: float = 1.0) -> Heading:
        """Head along -g in the scaled variables, as far as the last step went."""
        self.factor, self.count = np.diag(self.scales / np.sqrt(anorm(self.scales * g))), 0
        return Heading(*self._direction(g), self.length, "steepest", reason)

    def conjugate(self, step: Step) -> Heading:
        s, y, sy = step.s, step.y, step.sy
        self.length = anorm(s / self.scales)
        self.count += 1
        if not sy > 0.0:
            return self.restart(step, "no curvature")
        if self.count == self.cycle:
            return self.restart(step, "cycle complete")
        z, w = self.p * -step.alpha, y.dot(self.factor)
        zz = z.dot(z)
        # After a restart H has no size yet, and takes Shanno and Phua's.
        growth = np.sqrt(max(1.0, zz / sy) ** ENLARGE if self.count > 1 else sy / w.dot(w))
        self.factor *= growth
        self.factor += s[:, None] * (z / (np.sqrt(zz) * np.sqrt(sy)) - w * (growth / sy))
        if self.informed_by <= self.count:  # so that a late restart does not lose the estimate
            self.best_informed, self.informed_by = self.factor, min(self.count, self.n)
        d, slope = self._direction(step.g)
        return Heading(d, slope, self._first_trial(d))

    def fields(self) -> dict[str, Any]:
        return {"hess_inv": self.best_informed.dot(self.best_informed.T)}

    def _direction(self, g: Vector) -> tuple[Vector, float]:
        self.p = g.dot(self.factor)
        d = -self.factor.dot(self.p)
        return d, g.dot(d)

    def _first_trial(self, d: Vector) -> float:
        """Return the step 1, or less if that would go far beyond where H was learnt."""
        # Without the floor of one scale, the limit would follow a tiny step down into the noise.
        limit = STRIDE * max(self.length, 1.0)
        length = anorm(d / self.scales)
        return limit / length if length > limit else 1.0
