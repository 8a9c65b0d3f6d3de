"""Dixon, Ducksbury and Singh's OPCG family, from which FMCGA descends."""

import math

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .base import Directions, Heading, same_length
from .step import Step, dot


class Opcg(Directions):
    """Nazareth's recurrence, with or without the matrix H and the conjugacy test (33)."""

    def __init__(self, matrix: bool, test: bool, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.matrix, self.test, self.kappa = matrix, test, options.kappa

    def forget(self, g: Vector, heading: Heading) -> None:
        self.gh, self.ph, self.count = g, heading.d, 0
        self.z, self.w = np.zeros_like(g), np.zeros_like(g)
        self.previous: Step | None = None

    def h(self, v: Vector) -> Vector:
        """Apply Allwright's matrix (32b), which takes the cycle's first g to -ph."""
        if not self.matrix:
            return v
        gh, ph = self.gh, self.ph
        return v - gh * (dot(gh, v) / dot(gh, gh)) - ph * (dot(ph, v) / dot(ph, gh))

    def conjugate(self, step: Step) -> Heading:
        self.count += 1
        t = -step.gd / step.dy
        self.z -= t * step.s
        self.w -= t * step.y
        # Conjugacy needs y.d in the denominators, where the paper has y.Hd.
        hy, previous = self.h(step.y), self.previous
        d = dot(hy, step.y) / step.dy * step.d - hy
        if previous is not None:
            d += dot(hy, previous.y) / previous.dy * previous.d
        heading = same_length(step, d)

        size, least = anorm(d), self.kappa * math.sqrt(step.gg)
        if not math.isfinite(size + t):
            reason = "zero denominator"
        elif least * size >= -heading.slope:
            reason = "not downhill"
        elif anorm(step.g - self.w) <= least:
            reason = "model exhausted"
        elif size <= least:
            reason = "direction vanished"
        elif self.count > self.n:
            reason = "cycle complete"
        elif self.test and previous is not None and self.lost_conjugacy(step.y, hy):
            reason = "conjugacy lost"
        else:
            self.previous = step
            return heading

        slope = dot(step.g, self.z)
        if not least * anorm(self.z) < -slope:
            return self.restart(step, reason)
        heading = Heading(self.z, slope, 1.0, "correction", reason)
        self.forget(step.g, heading)
        return heading

    def lost_conjugacy(self, y: Vector, hy: Vector) -> bool:
        return bool(dot(self.ph, hy) ** 2 > 0.2 * dot(self.ph, self.h(self.ph)) * dot(y, hy))
