"""The classical conjugate gradient direction, for any beta rule."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._common.types import Vector
from ..options import Options
from .base import Directions, Heading
from .step import Scalar, Step, dot


class TwoTerm(Directions):
    """d = -theta*g + beta*d, for any beta rule."""

    def __init__(self, rule: Callable[[Step], Any], n: int, options: Options) -> None:
        super().__init__(n, options)
        self.rule, self.kappa = rule, options.kappa

    def forget(self, g: Vector, heading: Heading) -> None:
        self.pg = g if self.precondition is None else -heading.d
        self.gg = self.dd = -heading.slope
        self.theta: Scalar = 1.0
        self.count = 1

    def turn(self, step: Step) -> Heading:
        step.pg_old, step.gg_old, step.dd, step.theta_old = self.pg, self.gg, self.dd, self.theta
        step.pg = step.g if self.precondition is None else self.precondition(step.g)
        return super().turn(step)

    def conjugate(self, step: Step) -> Heading:
        if self.count == self.cycle:
            return self.restart(step, "cycle complete")
        if not step.sy > 0.0:
            return self.restart(step, "no curvature")
        answer = self.rule(step)
        try:
            beta, theta = map(float, answer if isinstance(answer, tuple) else (answer, 1.0))
        except (TypeError, ValueError):
            raise TypeError(
                f"method, as a rule, must return beta or (beta, theta), got {answer!r:.60}"
            ) from None
        if not math.isfinite(beta + theta):
            return self.restart(step, "beta undefined")
        d = beta * step.d
        d -= step.pg if theta == 1.0 else theta * step.pg
        slope = dot(step.g, d)
        if self.precondition is None:
            dd: Scalar = dot(d, d)
        else:  # d.P^-1 d by recurrence, since P^-1 is not at hand
            dd = theta * theta * step.gg - 2.0 * theta * beta * step.gd + beta * beta * step.dd
        dnorm = np.sqrt(dd)
        if not slope < -self.kappa * np.sqrt(step.gg) * dnorm:
            return self.restart(step, "not downhill")
        self.pg, self.gg, self.dd, self.theta = step.pg, step.gg, dd, theta
        self.count += 1
        return Heading(d, slope, step.length / dnorm)
