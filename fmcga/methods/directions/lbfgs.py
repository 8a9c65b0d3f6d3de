"""Limited-memory BFGS: the memoryless direction of CONMIN, remembering the last few steps."""

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .base import Directions, Heading
from .step import Step

BUDGET = 2**15  # floats (256 KiB) that may go on more than the least number of pairs
LEAST, MOST = 2, 20


class Lbfgs(Directions):
    """The compact form, in which an iteration reads the stored vectors only twice.

    With the last directions as the rows of D, the gradient changes along them as those of Y, and
    the triangle R[i, j] = d_i.y_j for i no newer than j, the quasi-Newton step is scale*d:

        a = R^-1 Dg,   b = R^-T (Yg - YY^T a - diag(s.y) a/scale),   d = bD + aY - g

    The rows are used as a ring. An unused one is switched off by a zero row and column of R^-1.
    With a preconditioner P, Py and Pg take the place of y and g.
    """

    def __init__(self, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.m = m = int(options.memory or 0) or min(max(BUDGET // (2 * n), LEAST), MOST)
        self.block, self.weights = np.zeros((2 * m, n)), np.zeros(2 * m)  # D over Y; b and a
        self.inverse, self.yy, self.sy = np.zeros((m, m)), np.zeros((m, m)), np.zeros(m)
        # A rare fresh start drops to the floor of a curved valley, whose side the steps follow.
        self.count, self.cycle = 0, self.cycle or 50 * n

    def first_length(self, x: Vector, g: Vector) -> float:
        """Move the variable with the steepest slope by most of the size of x, whatever n is."""
        if self.precondition is not None:
            return 1.0
        # Not by all of it, which would land on the origin, so often a saddle or a pole.
        return float(0.8 * (np.abs(x).max() or 1.0) * (anorm(g) / np.abs(g).max()))

    def steepest(self, g: Vector, reason: str | None, length: float = 1.0) -> Heading:
        return super().steepest(g, reason, length)._replace(d=self.block[0])  # frees the original

    def forget(self, g: Vector, heading: Heading) -> None:
        if self.count:
            for stored in self.block, self.inverse, self.yy, self.sy:
                stored.fill(0.0)
        self.block[0] = heading.d
        self.pg = g if self.precondition is None else -heading.d
        self.count, self.by_g = 0, np.zeros(2 * self.m)

    def conjugate(self, step: Step) -> Heading:
        g, dy = step.g, step.gd - step.gd_old
        if not dy > 0.0:
            return self.restart(step, "no curvature")
        if self.count == self.cycle:
            return self.restart(step, "cycle complete")
        m, block, inverse, weights = self.m, self.block, self.inverse, self.weights
        k = self.count % m
        self.count += 1

        pg = g if self.precondition is None else self.precondition(g)
        y = np.subtract(pg, self.pg, block[m + k])
        by_g = block.dot(g)
        by_y = by_g - self.by_g  # the products with y, of all rows but the new two
        self.pg, self.by_g = pg, by_g
        by_y[m + k] = yy = y.dot(y if pg is g else step.y)
        self.yy[k] = self.yy[:, k] = by_y[m:]
        inverse[k] = 0.0
        inverse[:, k] = inverse.dot(by_y[:m]) / -dy
        inverse[k, k] = 1.0 / dy
        self.sy[k] = sy = step.alpha * dy

        scale = sy / yy
        a = inverse.dot(by_g[:m], weights[m:])
        (by_g[m:] - self.yy.dot(a) - self.sy * a / scale).dot(inverse, weights[:m])
        # Written over the oldest direction, d needs no memory of its own.
        d = np.subtract(weights.dot(block), pg, block[self.count % m])
        return Heading(d, g.dot(d), scale)
