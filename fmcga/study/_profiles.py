"""Dolan and Moré's performance profiles."""

from collections.abc import Sequence

import numpy as np

from .._common.types import Vector


def ratios(costs: Sequence[Sequence[float]]) -> Vector:
    """Divide each method's row of costs by the best on each problem. A failure stays inf."""
    table = np.array(costs, float)
    best = table.min(axis=0)
    with np.errstate(all="ignore"):  # the best may be 0, or a failure too
        return np.where(np.isfinite(table), np.where(table == best, 1.0, table / best), np.inf)


def within(row: Vector, factor: float) -> float:
    """Return the share of problems solved within a factor of the best."""
    return float(np.mean(np.isfinite(row) & (row <= factor)))
