"""Gradients by finite differences: cheap ones far from a minimum, and careful ones near it."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._common.derivative import Estimate, differentiate
from ..._common.types import Vector
from ..options import Options

Function = Callable[[Vector], float]
MARGIN = 100.0  # a formula serves while the gradient is this many times its error


class Formula(NamedTuple):
    """Forward differences, for n calls, or central ones, for 2n."""

    central: bool
    steps: Vector
    error: float  # the largest expected in any component


class Differences:
    """A careful gradient costs 6n calls or more. It also finds the steps of the cheap formulas.

    A gradient that is small enough to end the run is always a careful one.
    """

    def __init__(self, fun: Function, central: bool, options: Options) -> None:
        self.fun, self.central, self.options = fun, central, options
        self.formulas: list[Formula] = []
        self.always_careful = False
        self.size = math.inf  # the largest component of the latest gradient
        self.error: Vector | None = None  # its error, if it was a careful one

    def gradient(self, x: Vector, f: float) -> Vector:
        given = self._given_steps(x)
        formulas = self.formulas if given is None else [Formula(self.central, given, 0.0)]
        formula = next((one for one in formulas if MARGIN * one.error < self.size), None)
        if formula is not None and not self.always_careful:
            g, self.error = _apply(formula, self.fun, x, f), None
            self.size = float(np.abs(g).max())
            if max(10.0 * formula.error, self.options.gtol) < self.size and not self._passes(g):
                return g
        return self._careful(x, f, given)

    def _passes(self, g: Vector) -> bool:
        return self.options.norm < 0 and bool(np.abs(g).min() <= self.options.gtol)

    def _careful(self, x: Vector, f: float, given: Vector | None) -> Vector:
        tolerance = 0.1 * self.options.gtol / len(x) ** (1.0 / self.options.norm)
        estimates = partials(self.fun, x, f, tolerance, 1e-5, given)
        steps, g, second, third, _, roughness, rounding = np.array(estimates).T.copy()
        noise = roughness + rounding
        self.error = noise / steps
        # On the edge of the domain, one side must do.
        for i in np.flatnonzero(np.isnan(g)).tolist():
            sides = ((_beside(self.fun, x, i, h) - f) / h for h in _edge_steps(x[i]))
            g[i] = next(filter(math.isfinite, sides), math.nan)
        self.size = float(np.abs(g).max())

        # Each step balances the formula's truncation error against the noise.
        least = np.maximum(steps / 4096, np.spacing(np.abs(x)))
        h = np.fmax(np.fmin(2.0 * np.sqrt(noise / abs(second)), steps), least)
        forward = Formula(False, h, (abs(second) * h / 2 + noise / h).max())
        h = np.fmax(np.fmin(np.cbrt(3.0 * noise / abs(third)), steps), least)
        central = Formula(True, h, (abs(third) * h * h / 6 + noise / h / 2).max())
        self.formulas = [central] if self.central else [forward, central]
        return np.asarray(g)

    def _given_steps(self, x: Vector) -> Vector | None:
        if self.options.eps is not None:
            return np.broadcast_to(self.options.eps, x.shape)
        if self.options.finite_diff_rel_step is not None:
            return np.asarray(self.options.finite_diff_rel_step * np.maximum(1.0, np.abs(x)))
        return None


def partials(
    fun: Function, x: Vector, f: float, tolerance: float, rtol: float, steps: Vector | None = None
) -> list[Estimate]:
    """Estimate each partial derivative with care. `steps` are the first ones to try."""
    firsts = [None] * len(x) if steps is None else steps.tolist()
    return [
        differentiate(partial(_beside, fun, x, i), f, float(x[i]), tolerance, rtol, first)
        for i, first in enumerate(firsts)
    ]


def _apply(formula: Formula, fun: Function, x: Vector, f: float) -> Vector:
    """Return the gradient, with NaN where a step leaves the function's domain."""
    steps = np.maximum(formula.steps, np.spacing(np.abs(x)))
    steps = (x + steps) - x  # the steps that x really takes
    g = np.empty_like(x)
    for i, h in enumerate(steps):
        ahead = _beside(fun, x, i, h)
        g[i] = (ahead - _beside(fun, x, i, -h)) / (2 * h) if formula.central else (ahead - f) / h
    return np.where(np.isfinite(g), g, math.nan)


def _edge_steps(x: float) -> tuple[float, float]:
    step = 2.0**-26 * max(1.0, abs(x))
    return step, -step


def _beside(fun: Function, x: Vector, i: int, step: float) -> float:
    point = x.copy()
    point[i] += step
    return fun(point)
