"""Limited-memory BFGS: the BFGS matrix of the last few steps, built on a diagonal."""

from collections import deque

import numpy as np

from ..._common.types import Vector
from ...anorm import anorm
from ..options import Options
from .base import Directions, Heading
from .diagonal import Diagonal, Evidence, Pair
from .scales import Start, newton_length
from .step import Step

# The number of stored steps.
LEAST, USUAL, MOST = 2, 20, 100  # more than MOST saved no calls, and at large n none above USUAL
CHEAP = 2**16  # floats (512 KiB) that they may take from the start, since these stay in the cache
BUDGET = 2**23  # floats (64 MiB) that they may grow to; only long runs gain by them
GROWTH = 8  # iterations for each further one


class Lbfgs(Directions):
    """The compact form, in which the two loops over the stored steps are matrix products.

    Let the rows of S be the last directions and those of Y the changes of the gradient along them,
    and let R[i, j] = S_i.Y_j for i no newer than j. With the initial matrix H0,

        a = R^-1 S g,   r = H0 (a Y - g),   b = R^-T (diag(s.y) a + Y r),   d = r - b S

    H0 is the identity, a `Diagonal` or the user's preconditioner, scaled so that y.H0 y = s.y for
    the last step. A new step overwrites the row of the oldest, so the rows are in no order.
    """

    PATIENCE = 50  # a restart drops to the floor of a curved valley, whose side the steps follow

    def __init__(self, n: int, options: Options) -> None:
        super().__init__(n, options)
        self.least = int(options.memory or min(max(CHEAP // (2 * n), LEAST), MOST))
        self.most = int(options.memory or max(min(BUDGET // (2 * n), USUAL), self.least))
        self.s_rows, self.y_rows = np.empty((self.most, n)), np.empty((self.most, n))

    def start(self, start: Start, reason: str | None) -> Heading:
        length = newton_length(start) if self.precondition is None else 1.0
        return self.steepest(start.g, reason, length)

    def steepest(self, g: Vector, reason: str | None, length: float = 1.0) -> Heading:
        m = self.most
        self.inverse, self.sy, self.sg = np.zeros((m, m)), np.zeros(m), np.zeros(m)
        self.pairs: deque[Pair] = deque()  # oldest first
        self.rows = deque([0])  # theirs, and last that of the direction being searched
        self.count, self.evidence = 0, Evidence()
        self.diagonal: Diagonal | None = None
        if self.precondition is not None:
            heading = super().steepest(g, reason, length)
            self.s_rows[0] = heading.d
            return heading
        d = np.divide(g, -anorm(g), out=self.s_rows[0])  # g.g itself may be out of range
        return Heading(d, g.dot(d), length, "steepest", reason)

    def conjugate(self, step: Step) -> Heading:
        g, dy = step.g, step.dy
        self.count += 1
        if not dy > 0.0:
            return self.restart(step, "no curvature")
        if self.count == self.cycle:
            return self.restart(step, "cycle complete")
        newest, used = self.rows[-1], len(self.rows)
        s_rows, y_rows, inverse = self.s_rows[:used], self.y_rows[:used], self.inverse[:used, :used]
        y = np.subtract(g, step.g_old, out=y_rows[newest])
        self.sy[newest] = sy = step.alpha * dy
        self.pairs.append(Pair(self.count, step.alpha, s_rows[newest], y, float(sy)))

        # The newest column of R is Sg - Sg_old.
        sg = s_rows.dot(g)
        inverse[newest] = inverse[:, newest] = 0.0
        inverse[:, newest] = inverse.dot(sg - self.sg[:used]) / -dy
        inverse[newest, newest] = 1.0 / dy
        self.sg[:used] = sg

        a = inverse.dot(sg)
        r = a.dot(y_rows)
        r -= g
        scale = self._apply_initial_matrix(r)  # d is divided by it, and the step multiplied
        b = (self.sy[:used] * a / scale + y_rows.dot(r)).dot(inverse)
        d = np.subtract(r, b.dot(s_rows), out=self.s_rows[self._next_row()])
        return Heading(d, g.dot(d), scale)

    def _apply_initial_matrix(self, r: Vector) -> float:
        """Multiply r in place by H0 without its scale, and return that scale."""
        pair = self.pairs[-1]
        if self.precondition is not None:
            r[:] = self.precondition(r)
            return float(pair.sy / pair.y.dot(self.precondition(pair.y)))
        if not self.evidence.favours_diagonal(pair):
            self.diagonal, size = None, np.float64(anorm(pair.y))
            r *= 1.0 / size  # keeps d in range whatever the scale of f
            return float(pair.sy / size)
        if self.diagonal is None:
            oldest, *others = self.pairs
            self.diagonal = Diagonal(oldest)
        else:
            others = [pair]
        for other in others:
            self.diagonal.learn(other)
        return float(pair.sy / np.float64(self.diagonal.apply(r, pair.y)))

    def _next_row(self) -> int:
        """Return a free row for the next direction: a new one, or that of the oldest step."""
        if len(self.rows) < min(self.least + self.count // GROWTH, self.most):
            self.rows.append(len(self.rows))
        else:
            self.rows.rotate(-1)
            self.pairs.popleft()
        return self.rows[-1]
