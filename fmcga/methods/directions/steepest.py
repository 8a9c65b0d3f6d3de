"""Steepest descent, the baseline that every other method sets out to beat."""

import math

from .base import Directions, Heading
from .step import Step


class Steepest(Directions):
    """d = -g. Each search first tries a step as long as the last."""

    def conjugate(self, step: Step) -> Heading:
        return self.steepest(step.g, None, step.alpha * math.sqrt(-step.gd_old))
