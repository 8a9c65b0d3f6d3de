"""Gradients by finite differences."""

import math
from collections.abc import Callable

import numpy as np

from ..._common.constants import EPSILON
from ..._common.types import Vector

Function = Callable[[Vector], float]


def relative_steps(x: Vector, relative: float | Vector) -> Vector:
    steps: Vector = relative * np.maximum(1.0, np.abs(x))
    return steps


def forward(fun: Function, x: Vector, f: float, steps: Vector) -> Vector:
    """Forward differences; backward ones at the edge of the function's domain."""
    g = np.empty_like(x)
    for i, step in enumerate(steps):
        h, beside = _probe(fun, x, i, step)
        if not math.isfinite(beside):
            h, beside = _probe(fun, x, i, -step)
        g[i] = (beside - f) / h
    return g


def central(fun: Function, x: Vector, f: float, steps: Vector) -> tuple[Vector, Vector]:
    """Central differences, and a bound on the rounding error of each.

    A step to which f barely responds is lengthened, since a flat f would pass for a minimum.
    One that leaves the function's domain is shortened.
    """
    g, spans = np.empty_like(x), np.empty_like(x)
    single = _is_single(f)  # for as long as every value fits in a float32
    for i, step in enumerate(steps):
        for _ in range(6):
            (ahead, f_ahead), (behind, f_behind) = _probe(fun, x, i, step), _probe(fun, x, i, -step)
            single = single and _is_single(f_ahead) and _is_single(f_behind)
            response = abs(f_ahead - f) + abs(f_behind - f)
            if not math.isfinite(response):
                step /= 100
            elif response <= 1000 * _spacing(f, single) and step < 0.01 * max(1.0, abs(x[i])):
                step *= 10
            else:
                break
        if not math.isfinite(f_ahead):
            ahead, f_ahead = 0.0, f
        elif not math.isfinite(f_behind):
            behind, f_behind = 0.0, f
        spans[i] = ahead - behind
        g[i] = (f_ahead - f_behind) / spans[i]
    return g, _spacing(f, single) / spans


def _probe(fun: Function, x: Vector, i: int, step: float) -> tuple[float, float]:
    """Return the step that x[i] really takes, and the value there."""
    point = x.copy()
    point[i] += math.copysign(max(abs(step), math.ulp(x[i])), step)
    return point[i] - x[i], fun(point)


def _is_single(f: float) -> bool:
    return float(np.float32(f)) == f


def _spacing(f: float, single: bool) -> float:
    return abs(f) * (2.0**-23 if single else EPSILON)
