"""Dense BFGS for few variables, which first measures how the variables are scaled."""

import math

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .base import Directions, Heading
from .curvature import Start, hessian_times, newton_length, variable_scales
from .step import Step

FEW = 9  # up to this many variables, the Hessian at the start is always worth its calls
ALIKE = 10.0  # entries within this factor of each other are of like size
DAMPING = 1e-3  # the share of the largest eigenvalue that is added to each
FIRST_STEP = 0.3  # at most, in units of the variables' scales


class Bfgs(Directions):
    """d = -H g, with H kept as J J^T so that rounding cannot make it indefinite.

    With p = J^T g, the step is s = -alpha*J p, and the update of Broyden, Fletcher, Goldfarb and
    Shanno is of rank one:

        J += s (z/sqrt(z.z s.y) - J^T y/s.y)^T,   z = -alpha*p

    BFGS soon shrinks an H that is too large, but is slow to enlarge one that is too small, and
    may meanwhile settle on a plateau or a saddle. So when a step shows less curvature than H
    expected, H is first enlarged by the square root of that ratio, z.z/s.y.
    """

    def __init__(self, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.scales = np.ones(n)
        self.first_length = FIRST_STEP  # in units of the scales
        self.last_step: Vector | None = None
        # As in L-BFGS, but rarer: each fresh start forgets much more.
        self.cycle = self.cycle or 200 * n

    def first(self, start: Start) -> Heading:
        if self.n > FEW and (_alike(start.x) or _alike(start.g)):
            self.first_length = newton_length(start)
            return self.steepest(start.g, None)
        hessian = np.array([hessian_times(start, unit) for unit in np.eye(self.n)])
        self.scales = u = variable_scales(start, hessian)
        scaled = (hessian + hessian.T) / 2.0 * u * u[:, None]
        if not 0.0 < abs(scaled).max() < math.inf:
            return self.steepest(start.g, None)
        # Newton's step, but downhill also where the curvature is negative.
        curvatures, axes = np.linalg.eigh(scaled)
        curvatures = abs(curvatures) + DAMPING * abs(curvatures).max()
        self.factor, self.count, self.sized = u[:, None] * axes / np.sqrt(curvatures), 0, True
        d, slope = self._direction(start.g)
        return Heading(d, slope, min(1.0, FIRST_STEP / anorm(d / u)), "steepest")

    def steepest(self, g: Vector, reason: str | None, length: float = 1.0) -> Heading:
        """Head along -g in the scaled variables, as far as the last step went."""
        self.factor = np.diag(self.scales / np.sqrt(anorm(self.scales * g)))
        self.count, self.sized = 0, False
        length = (
            self.first_length if self.last_step is None else anorm(self.last_step / self.scales)
        )
        return Heading(*self._direction(g), length, "steepest", reason)

    def conjugate(self, step: Step) -> Heading:
        self.last_step = s = step.d * step.alpha
        y, sy = step.g - step.g_old, step.sy
        self.count += 1
        if not sy > 0.0:
            return self.restart(step, "no curvature")
        if self.count == self.cycle:
            return self.restart(step, "cycle complete")
        z, w = self.p * -step.alpha, y.dot(self.factor)
        zz = z.dot(z)
        # After a restart H has no size yet, and takes Shanno and Phua's.
        growth = np.sqrt(max(1.0, np.sqrt(zz / sy)) if self.sized else sy / w.dot(w))
        self.sized = True
        self.factor *= growth
        self.factor += s[:, None] * (z / (np.sqrt(zz) * np.sqrt(sy)) - w * (growth / sy))
        return Heading(*self._direction(step.g), 1.0)

    def _direction(self, g: Vector) -> tuple[Vector, float]:
        self.p = g.dot(self.factor)
        d = -self.factor.dot(self.p)
        return d, g.dot(d)


def _alike(v: Vector) -> bool:
    return bool(abs(v).max() < ALIKE * abs(v).min())
