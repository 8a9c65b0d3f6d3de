"""How far the variables can be expected to move, from values of f beside the start."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm

PROBE = 1e-3  # the first probe, as a share of the variable's size up to 1
WIDEN = 10.0  # from one probe to the next
# A scale grows more slowly at first. A logarithm is a small number, and a far probe of one can
# stall an ODE solver in f. A parabola that has held as far as FAR is seldom that of a logarithm.
GROW = 3.0
FAR = 10.0  # times the variable's size, or times 1 if that is more
TRUST = 0.2  # the relative error up to which a parabola counts as holding
DECADES = 20  # by which a probe may shrink; no unit in use is smaller
PROBES = 2  # the calls that a variable usually takes


class Start(NamedTuple):
    """The point at which a method starts, and the means to look around it."""

    x: Vector
    f: float
    g: Vector
    noise: float  # in f
    value: Callable[[Vector], float]
    allowance: float  # the calls that may be spent on looking


def variable_scales(start: Start) -> Vector:
    """Return lengths that all give f the same bend: that of the longest Newton step on an axis."""
    if PROBES * len(start.x) > start.allowance:
        return np.ones_like(start.x)
    sizes = np.where(start.x == 0.0, 1.0, np.abs(start.x))
    axes = np.diag(np.copysign(1.0, -start.g))  # each downhill
    curvatures = np.array(
        [_curvature(start, *pair) for pair in zip(axes, sizes.tolist(), strict=True)]
    )
    units = np.where(abs(curvatures) > 0.0, abs(curvatures) ** -0.5, 0.0)
    wanted = units * np.abs(units * start.g).max()
    scales = np.where(wanted > 0.0, np.minimum(wanted, sizes), sizes)
    # A variable that barely matters, as on the rim of a plateau, seems free to go anywhere. So a
    # scale exceeds the size of its variable only as far as the parabola proves to hold.
    for i in range(len(scales)):
        while scales[i] < wanted[i]:
            growth = GROW if scales[i] < FAR * max(sizes[i], 1.0) else WIDEN
            step = min(growth * scales[i], wanted[i])
            bend = curvatures[i] * step * step / 2.0
            allowed = TRUST * (abs(start.g[i]) * step + abs(bend)) + start.noise
            if not abs(_bend(start, axes[i], step) - bend) <= allowed:
                break
            scales[i] = step
    return scales


def newton_length(start: Start) -> float:
    """Return the distance along -g to the minimum of the local parabola, within the size of x."""
    if start.allowance < PROBES:
        return 1.0
    gnorm, bound = anorm(start.g), max(1.0, anorm(start.x))
    downhill = start.g / -gnorm
    curvature = abs(_curvature(start, downhill, anorm(start.x * downhill) or 1.0))
    return min(gnorm / curvature, bound) if curvature else bound


def _curvature(start: Start, unit: Vector, size: float) -> float:
    """Return the second derivative along a unit vector, or 0 if the probes show none."""
    step = max(PROBE * min(size, 1.0), math.ulp(size) / PROBE)
    slope, allowed = abs(start.g.dot(unit)), start.noise
    while abs(bend := _bend(start, unit, step)) <= start.noise:
        step = max(WIDEN * step, PROBE * math.sqrt(step))  # a tiny x may be so by chance
        # Beyond the size of x only while f shows a slope, as it does if the units are large.
        if step > max(size, 1.0) and not start.noise < slope * step < abs(start.f):
            return 0.0
    first = 2.0 * bend / step / step
    # A probe beyond its parabola's minimum may have met a wall or a plateau, as it will if the
    # units are small. It counts only if a shorter one fits the same parabola.
    for _ in range(DECADES):
        if abs(bend) <= slope * step / 2.0:
            return 2.0 * bend / step / step
        shorter = _bend(start, unit, step / WIDEN)
        if abs(shorter - bend / WIDEN**2) <= TRUST * abs(shorter) + allowed < math.inf:
            return 2.0 * bend / step / step
        if abs(shorter) <= start.noise:
            break
        step, bend, allowed = step / WIDEN, shorter, 0.0  # after a misfit, noise confirms nothing
    # No two agree at a kink, or if g is inexact. A 0 would give this variable the longest scale.
    return first if math.isfinite(first) else 0.0


def _bend(start: Start, unit: Vector, step: float) -> float:
    """Return the height of f above its tangent this far along a unit vector, if f responds."""
    point = start.x + step * unit
    change = start.value(point) - start.f
    return float(change - start.g.dot(point - start.x)) if change else 0.0
