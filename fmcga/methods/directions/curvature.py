"""What a few extra calls at the start can tell about the scale of each variable."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm

PROBE = 1e-4  # the length of a probe, or its share of an x that is smaller than 1
TRUST = 0.3  # the relative error up to which a quadratic model counts as holding


class Start(NamedTuple):
    """The first point, and the means to look around it."""

    x: Vector
    f: float
    g: Vector
    value: Callable[[Vector], float]
    gradient: Callable[[Vector], Vector]


def hessian_times(start: Start, unit: Vector) -> Vector:
    """Return the Hessian times a unit vector, by a difference of gradients."""
    size = anorm(start.x * unit)
    step = max(PROBE * (min(size, 1.0) or 1.0), 1e-10 * size)
    for _ in range(3):
        change = start.gradient(start.x + step * unit) - start.g
        if not math.isfinite(anorm(change)):  # outside the function's domain
            step *= -0.1
        elif (np.abs(change) > 1e-7 * np.abs(start.g)).any():
            return np.asarray(change / step)
        else:  # lost in rounding
            step *= 1e3
    return np.zeros_like(unit)


def newton_length(start: Start) -> float:
    """Return the distance along -g to the minimum of the local parabola, or 1 if it is a line."""
    gnorm = anorm(start.g)
    downhill = start.g / -gnorm
    curvature = abs(float(hessian_times(start, downhill).dot(downhill)))
    return gnorm / curvature if curvature > 0.0 else 1.0


def variable_scales(start: Start, hessian: Vector) -> Vector:
    """Return how far each variable can be expected to move, in its own units."""
    balance = _balance(np.minimum(abs(hessian), abs(hessian.T)))
    scales = balance * anorm(balance * start.g)  # about the length of a Newton step
    sizes = np.where(start.x == 0.0, 1.0, np.abs(start.x))
    scales = np.where((scales > 0.0) & (scales < math.inf), scales, sizes)
    # A variable that barely matters, as on the rim of a plateau, seems free to go anywhere.
    for i in np.flatnonzero(scales > sizes).tolist():
        for _ in range(6):
            if scales[i] == sizes[i] or _model_holds(start, i, scales[i], hessian[i, i]):
                break
            scales[i] = max(scales[i] / 10.0, sizes[i])
    return scales


def _balance(sizes: Vector) -> Vector:
    """Return u for which each row of u_i * sizes_ij * u_j peaks at 1 (Ruiz); 0 for an empty row."""
    diagonal = sizes.diagonal()
    u = np.where(diagonal > 0.0, diagonal, sizes.max(axis=1))
    u = np.where(u > 0.0, u**-0.5, 0.0)
    for _ in range(20):
        peaks = np.where(u > 0.0, (sizes * u).max(axis=1) * u, 1.0)
        if abs(peaks - 1.0).max() < 1e-3:
            break
        u /= np.sqrt(peaks)
    return u


def _model_holds(start: Start, i: int, distance: float, curvature: float) -> bool:
    step, point = -math.copysign(distance, start.g[i]), start.x.copy()
    point[i] += step
    linear, square = start.g[i] * step, curvature * step * step / 2.0
    miss = start.value(point) - start.f - linear - square
    return bool(abs(miss) <= TRUST * (abs(linear) + abs(square)))
