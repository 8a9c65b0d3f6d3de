"""What the loop asks of a method."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from ..._common.types import Vector
from ..options import Options
from .scales import Start
from .step import Scalar, Step, dot


class Heading(NamedTuple):
    """A direction to search."""

    d: Vector
    slope: Scalar  # g.d
    trial: Scalar  # the first step to try
    kind: str = "conjugate"
    restart: str | None = None

    def is_usable(self) -> bool:
        return bool(-math.inf < self.slope < 0.0 < self.trial < math.inf)


class Directions(ABC):
    """A source of directions for one run. It may keep, but never change, the vectors it gets."""

    PATIENCE = math.inf  # iterations in which |g| must halve, or the run is taken to crawl

    def __init__(self, n: int, options: Options) -> None:
        self.n = n
        self.precondition = options.preconditioner
        self.powell = options.powell_restart
        period = n if options.restart_every == "n" else options.restart_every
        self.cycle = math.inf if period == 0 else period  # None leaves it to the method
        self.patience = self.PATIENCE if period is None else math.inf

    def start(self, start: Start, reason: str | None) -> Heading:
        """Return the first heading of a run, or of a fresh start."""
        return self.steepest(start.g, reason)

    def steepest(self, g: Vector, reason: str | None, length: float = 1.0) -> Heading:
        """Forget the past and head along -g, first trying a step of this length."""
        d = -(g if self.precondition is None else self.precondition(g))
        slope = dot(g, d)
        if self.precondition is not None and not slope < 0.0 and g.any():
            raise ValueError(f"preconditioner must be positive definite, but g.Pg = {-slope}")
        heading = Heading(d, slope, length / np.sqrt(-slope), "steepest", reason)
        self.forget(g, heading)
        return heading

    def turn(self, step: Step) -> Heading:
        """Return the next direction. The loop checks that it is downhill."""
        if self.powell and step.fails_powell():
            return self.restart(step, "Powell's test")
        return self.conjugate(step)

    def restart(self, step: Step, reason: str) -> Heading:
        """Begin a new cycle in the method's own way."""
        return self.steepest(step.g, reason, step.length)

    def forget(self, g: Vector, heading: Heading) -> None:  # noqa: B027
        """Drop what is stored: a cycle begins along this steepest heading."""

    def predictions(self, step: Step) -> tuple[Vector, ...]:
        """Return z and g* for the record of this step, if the method has them."""
        return ()

    def fields(self) -> dict[str, Any]:
        """Return what the method adds to the result."""
        return {}

    @abstractmethod
    def conjugate(self, step: Step) -> Heading:
        """Go on with the cycle."""


class RestartsFromStep(Directions):
    """A method that builds even its restarts on the last step, and so needs s.y > 0 for both."""

    def turn(self, step: Step) -> Heading:
        if not step.sy > 0.0:
            return self.steepest(step.g, "no curvature", step.length)
        return super().turn(step)


def same_length(step: Step, d: Vector, restart: str | None = None) -> Heading:
    """Head along d with Shanno and Phua's first trial: a step as long as the last."""
    return Heading(d, dot(step.g, d), step.length / np.sqrt(dot(d, d)), "conjugate", restart)
