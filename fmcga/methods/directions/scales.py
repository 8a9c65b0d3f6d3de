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
# Of the step on which all variables move by their scales. The near probe sees a coupling that
# saturates farther out, and the far one sees what grows faster than a parabola. It stops short
# of 1, where a variable whose scale is its size would land on zero, and f may divide by it.
SHARES = 0.01, 0.9
LEEWAY = 10.0  # times the bend of a quadratic, since f is none; 3 holds back scales that are right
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
    modest = np.maximum(sizes, 1.0)  # a scale above this is wide
    axes = np.diag(np.copysign(1.0, -start.g))  # each downhill
    curvatures = np.array(
        [_curvature(start, *pair) for pair in zip(axes, sizes.tolist(), strict=True)]
    )
    units = np.where(abs(curvatures) > 0.0, abs(curvatures) ** -0.5, 0.0)
    wanted = units * np.abs(units * start.g).max()
    scales = np.where(wanted > 0.0, np.minimum(wanted, sizes), sizes)
    for i, axis in enumerate(axes):
        scales[i] = _grown(start, axis, curvatures[i], scales[i], wanted[i], modest[i])
    return _held_together(start, scales, curvatures, modest)


def newton_length(start: Start) -> float:
    """Return the distance along -g to the minimum of the local parabola, within the size of x."""
    if start.allowance < PROBES:
        return 1.0
    gnorm, bound = anorm(start.g), max(1.0, anorm(start.x))
    downhill = start.g / -gnorm
    curvature = abs(_curvature(start, downhill, anorm(start.x * downhill) or 1.0))
    return min(gnorm / curvature, bound) if curvature else bound


def _grown(
    start: Start, axis: Vector, curvature: float, scale: float, wanted: float, modest: float
) -> float:
    """Return a scale, grown toward the one wanted as far as the parabola proves to hold.

    A variable that barely matters, as on the rim of a plateau, would else seem free to go anywhere.
    """
    slope = abs(start.g.dot(axis))
    while scale < wanted:
        growth = GROW if scale < FAR * modest else WIDEN
        step = min(growth * scale, wanted)
        bend = curvature * step * step / 2.0
        allowed = TRUST * (slope * step + abs(bend)) + start.noise
        if not abs(_bend(start, axis, step) - bend) <= allowed:
            break
        scale = step
    return scale


def _held_together(start: Start, scales: Vector, curvatures: Vector, modest: Vector) -> Vector:
    """Return the scales, with the wide ones shrunk until all the variables can move at once.

    Each was proved with the other variables at the start. But in a sin(b t) with a small b, f
    hardly depends on a only until b has moved.
    """
    # No convex quadratic bends by more than this square at the corner. The yardstick stays as it
    # is, since one that shrank with the scales would take a large amplitude too far down.
    yardstick = scales.dot(np.sqrt(abs(curvatures) / 2.0)) ** 2 + scales.dot(abs(start.g))
    while len(scales) > 1 and (scales > modest).any():
        if _holds(start, np.copysign(scales, -start.g), yardstick):
            break
        scales = np.clip(modest, scales / WIDEN, scales)
    return scales


def _holds(start: Start, corner: Vector, yardstick: float) -> bool:
    """Tell whether f bends no more than the yardstick allows, on the way to a corner."""
    for share in SHARES:
        allowed = LEEWAY * share * share * yardstick + start.noise
        if not abs(_bend(start, corner, share)) <= allowed:
            return False
    return True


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


def _bend(start: Start, d: Vector, step: float) -> float:
    """Return the height of f above its tangent at x + step*d, if f responds."""
    point = start.x + step * d
    change = start.value(point) - start.f
    return float(change - start.g.dot(point - start.x)) if change else 0.0
