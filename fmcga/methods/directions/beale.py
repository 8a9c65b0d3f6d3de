"""Beale's three-term method, whose cycles begin along the last direction and not along -g."""

from ..._common.types import Vector
from ..options import Options
from .base import Heading, RestartsFromStep, same_length
from .rules import hs
from .step import Step, dot


class Beale(RestartsFromStep):
    """d = -g + beta*d + gamma*dt, conjugate to the direction dt that began the cycle."""

    def __init__(self, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.powells_form = options.form == "powell"
        if self.powell is None:
            self.powell = self.powells_form

    def forget(self, g: Vector, heading: Heading) -> None:
        self.count = 0

    def restart(self, step: Step, reason: str | None) -> Heading:
        self.dt, self.yt, self.count = step.d, step.y, 1
        return same_length(step, hs(step) * step.d - step.g, reason)

    def conjugate(self, step: Step) -> Heading:
        if self.count == 0:
            return self.restart(step, None)
        if self.count == self.cycle:
            return self.restart(step, "cycle complete")
        self.count += 1
        dt, yt = self.dt, self.yt
        g_yt, dt_yt = dot(step.g, yt), dot(dt, yt)
        if self.powells_form:
            heading = same_length(step, hs(step) * step.d + g_yt / dt_yt * dt - step.g)
            downhill = -1.2 * step.gg <= heading.slope <= -0.8 * step.gg
            return heading if downhill else self.restart(step, "not downhill")

        # McGuire and Wolfe solve d.y = 0 and d.yt = 0 together, and reverse an uphill d.
        dt_y, d_yt = dot(dt, step.y), dot(step.d, yt)
        determinant = step.dy * dt_yt - dt_y * d_yt
        if not abs(determinant) > 1e-14 * step.dy * dt_yt:
            return self.restart(step, "zero denominator")
        beta = (step.gy * dt_yt - dt_y * g_yt) / determinant
        gamma = (step.dy * g_yt - d_yt * step.gy) / determinant
        d = beta * step.d + gamma * dt - step.g
        return same_length(step, -d if dot(step.g, d) > 0.0 else d)
