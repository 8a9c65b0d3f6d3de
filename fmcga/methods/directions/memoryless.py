"""The memoryless BFGS methods: Shanno and Phua's CONMIN and Andrei's SCALCG."""

from collections.abc import Sequence

from ..._common.types import Vector
from .base import Heading, RestartsFromStep, same_length
from .rules import spectral
from .step import Scalar, Step, dot

Pair = tuple[Vector, Vector, Scalar]  # s, y and s.y


def bfgs(scale: Scalar, pairs: Sequence[Pair], v: Vector) -> Vector:
    """Apply to v the matrix scale*I, given a BFGS update by each pair in turn."""
    if not pairs:
        return scale * v
    s, y, sy = pairs[-1]
    a = dot(s, v) / sy
    r = bfgs(scale, pairs[:-1], v - a * y)
    r += (a - dot(y, r) / sy) * s
    return r


class Conmin(RestartsFromStep):
    """Update the matrix of the last restart by the latest step."""

    def forget(self, g: Vector, heading: Heading) -> None:
        self.pair: Pair | None = None

    def restart(self, step: Step, reason: str | None) -> Heading:
        self.scale, self.pair, self.count = step.sy / step.yy, (step.s, step.y, step.sy), 1
        d = bfgs(self.scale, [self.pair], -step.g)
        return Heading(d, dot(step.g, d), 1.0, "conjugate", reason)

    def conjugate(self, step: Step) -> Heading:
        if self.pair is None:
            return self.restart(step, None)
        if self.count >= self.n:
            return self.restart(step, "cycle complete")
        self.count += 1
        d = bfgs(self.scale, [self.pair, (step.s, step.y, step.sy)], -step.g)
        slope = dot(step.g, d)
        ratio = 2.0 * (step.f - step.f_old) / slope  # expects the last decrease again
        return Heading(ratio * d, ratio * slope, 1.0) if ratio > 0.0 else Heading(d, slope, 1.0)


class Scalcg(RestartsFromStep):
    """As CONMIN, with a spectral scale, and the pair of the step after the restart."""

    def forget(self, g: Vector, heading: Heading) -> None:
        self.scale: Scalar | None = None

    def restart(self, step: Step, reason: str | None) -> Heading:
        self.scale = spectral(step)
        self.pair: Pair | None = None
        return same_length(step, bfgs(self.scale, [(step.s, step.y, step.sy)], -step.g), reason)

    def conjugate(self, step: Step) -> Heading:
        if self.scale is None:
            return self.restart(step, None)
        latest = step.s, step.y, step.sy
        self.pair = self.pair or latest
        return same_length(step, bfgs(self.scale, [self.pair, latest], -step.g))
