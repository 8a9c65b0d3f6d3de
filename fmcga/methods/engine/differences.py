"""Gradients by finite differences: cheap ones far from a minimum, and careful ones near it."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._common.constants import EPSILON
from ..._common.derivative import Estimate, differentiate, noise_level, precision, stencil
from ..._common.types import Vector
from ..options import Options

Function = Callable[[Vector], float]
MARGIN = 30.0  # a formula serves while the gradient is this many times its error
RTOL = 1e-3  # of a careful gradient that is not yet small; a search cannot use more digits
CAREFUL_CALLS = 14  # for each variable, if two steps are tried


class Formula(NamedTuple):
    """Forward differences, for n calls, or central ones, for 2n."""

    central: bool
    steps: Vector
    error: float  # the largest expected in any component, or 0 if that is not known


class Differences:
    """A careful gradient knows its error, and finds the steps of the cheap formulas.

    A gradient that is small enough to end the run is always a careful one. If the caller gave the
    steps, both kinds use those.
    """

    def __init__(self, fun: Function, central: bool, options: Options) -> None:
        self.fun, self.central, self.options = fun, central, options
        self.formulas: list[Formula] | None = None  # the cheapest first
        self.steps: Vector | None = None  # of the latest careful one
        self.size = math.inf  # the largest component of the latest gradient
        self.error: Vector | None = None  # its error, if it was a careful one
        self.noise = 0.0  # in f, as the latest careful one found it

    def gradient(self, x: Vector, f: float) -> Vector:
        if self.formulas is None:
            self.formulas = self._first_formulas(x, f)
        formula = next((one for one in self.formulas if MARGIN * one.error < self.size), None)
        if formula is not None:
            g, self.error = _apply(formula, self.fun, x, f), None
            self.size = float(np.abs(g).max())
            small = np.abs(g).min() if self.options.norm < 0 else self.size
            if formula.error < self.size and self.options.gtol < small:
                return g
        return self.careful(x, f)

    def careful(self, x: Vector, f: float) -> Vector:
        given = self._given_steps(x)
        if given is None:
            tolerance = self.options.gtol / 2.0 / len(x) ** (1.0 / self.options.norm)
            estimates = partials(self.fun, x, f, tolerance, RTOL, self.steps)
        else:
            lines = (partial(_beside, self.fun, x, i) for i in range(len(x)))
            estimates = [
                stencil(line, f, EPSILON * abs(f), h) for line, h in zip(lines, given, strict=True)
            ]
        self.steps, g, second, third, response, noise = np.array(estimates).T.copy()
        self.error = np.array([estimate.error for estimate in estimates])
        # A polynomial is smooth over any step. The rounding of its far values is no noise at x.
        here = noise / np.maximum(1.0, response / max(1.0, abs(f)))
        self.noise = float(np.median(np.nan_to_num(here, posinf=0.0)))
        for side in _usual(x), -_usual(x):  # on the edge of the domain, one side must do
            if np.isnan(g).any():
                g = np.where(np.isnan(g), _apply(Formula(False, side, 0.0), self.fun, x, f), g)
        self.size = float(np.abs(g).max())

        # Each step balances the formula's truncation error against the noise.
        h = np.fmin(2.0 * np.sqrt(noise / abs(second)), self.steps) if given is None else given
        forward = Formula(False, h, (abs(second) * h / 2 + 2 * noise / h).max())
        h = np.fmin(np.cbrt(3.0 * noise / abs(third)), self.steps) if given is None else given
        central = Formula(True, h, (abs(third) * h * h / 6 + noise / h).max())
        self.formulas = [central] if self.central else [forward, central]
        return np.asarray(g)

    def _first_formulas(self, x: Vector, f: float) -> list[Formula]:
        """Begin with a careful gradient, unless the steps are given or it would cost too much."""
        steps = self._given_steps(x)
        if steps is None:
            if CAREFUL_CALLS * len(x) <= self.options.allowance:
                return []
            steps = _usual(x, precision(noise_level(self.fun, x, f), f))
        return [Formula(self.central, steps, 0.0)]

    def _given_steps(self, x: Vector) -> Vector | None:
        steps = self.options.eps
        if steps is None and self.options.finite_diff_rel_step is not None:
            steps = self.options.finite_diff_rel_step * np.maximum(1.0, np.abs(x))
        return None if steps is None else _taken(x, steps)


def partials(
    fun: Function, x: Vector, f: float, tolerance: float, rtol: float, steps: Vector | None = None
) -> list[Estimate]:
    """Estimate each partial derivative with care. `steps` are the first ones to try."""
    noise, firsts = noise_level(fun, x, f), [None] * len(x) if steps is None else steps.tolist()
    return [
        differentiate(partial(_beside, fun, x, i), f, float(x[i]), noise, tolerance, rtol, first)
        for i, first in enumerate(firsts)
    ]


def _apply(formula: Formula, fun: Function, x: Vector, f: float) -> Vector:
    """Return the gradient, with NaN where a step leaves the function's domain."""
    g = np.empty_like(x)
    for i, h in enumerate(_taken(x, formula.steps)):
        ahead = _beside(fun, x, i, h)
        g[i] = (ahead - _beside(fun, x, i, -h)) / (2 * h) if formula.central else (ahead - f) / h
    return np.where(np.isfinite(g), g, math.nan)


def _usual(x: Vector, precision: float = EPSILON) -> Vector:
    """Return the textbook's forward steps, for an f with this relative precision."""
    return np.asarray(math.sqrt(precision) * np.maximum(1.0, np.abs(x)))


def _taken(x: Vector, steps: float | Vector) -> Vector:
    """Return the steps that x really takes, each of at least its last bit."""
    return np.asarray((x + np.copysign(np.maximum(np.abs(steps), np.spacing(abs(x))), steps)) - x)


def _beside(fun: Function, x: Vector, i: int, step: float) -> float:
    point = x.copy()
    point[i] += step
    return fun(point)
