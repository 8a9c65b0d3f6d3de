"""Dixon, Ducksbury and Singh's OPCG family, from which FMCGA descends."""

import math

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .base import Directions, Heading, same_length
from .step import Scalar, Step, dot


class Opcg(Directions):
    """Nazareth's recurrence, with or without the matrix H and the conjugacy test (33).

    With `published`, it is the paper's Algorithm 6.1 as printed: H stands in the denominators too,
    z and w have the signs and factors of its step 5, and a restart follows its steps 9 to 14.
    """

    def __init__(self, matrix: bool, test: bool, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.matrix, self.test, self.kappa = matrix, test, options.kappa
        self.published = options.published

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
        heading, reason = self.extend(step)
        if reason is None:
            return heading
        least = self.kappa * math.sqrt(step.gg)
        slope = dot(step.g, self.z)
        if least * anorm(self.z) < -slope:
            heading = Heading(self.z, slope, 1.0, "correction", reason)
            self.forget(step.g, heading)
            return heading
        if self.published and least * anorm(step.d) < -step.gd:
            # Steps 13 and 14: the last direction is still downhill, and opens the new cycle.
            self.forget(step.g, Heading(step.d, step.gd, 1.0))
            heading, again = self.extend(step)  # only once, since those steps could loop for ever
            if again is None:
                return heading._replace(restart=reason)
        return self.restart(step, reason)

    def curvature(self, step: Step) -> Scalar:
        """Return a denominator. Conjugacy needs y.d, where the paper has y.Hd."""
        return dot(step.y, self.h(step.d)) if self.published else step.dy

    def corrections(self, step: Step) -> tuple[Vector, Vector]:
        """Return z and w with this step added."""
        t = -step.gd / step.dy
        by_s, by_y = (t, t * step.alpha) if self.published else (-t, -t)
        return self.z + by_s * step.s, self.w + by_y * step.y

    def predictions(self, step: Step) -> tuple[Vector, ...]:
        z, w = self.corrections(step)
        return -z if self.published else z, step.g - w

    def extend(self, step: Step) -> tuple[Heading, str | None]:
        """Return the cycle's next heading, and the reason not to take it if there is one."""
        self.count += 1
        self.z, self.w = self.corrections(step)
        hy, previous = self.h(step.y), self.previous
        d = dot(hy, step.y) / self.curvature(step) * step.d - hy
        if previous is not None:
            d += dot(hy, previous.y) / self.curvature(previous) * previous.d
        heading = same_length(step, d)

        size, least = anorm(d), self.kappa * math.sqrt(step.gg)
        if not math.isfinite(size + step.gd / step.dy):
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
            reason, self.previous = None, step
        return heading, reason

    def lost_conjugacy(self, y: Vector, hy: Vector) -> bool:
        return bool(dot(self.ph, hy) ** 2 > 0.2 * dot(self.ph, self.h(self.ph)) * dot(y, hy))
