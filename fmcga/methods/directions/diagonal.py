"""A diagonal stand-in for the inverse Hessian, learnt from the steps of a run."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._common.sections import sections
from ..._common.types import Vector
from ...anorm import anorm

RECENCY = 5  # step k has the weight k^RECENCY, so that the last sixth of a run counts most
PRIOR = 1e-4  # the weight of equal entries, beside that of the first step
SAMPLE = 1000  # about this many variables decide whether a diagonal is used
STIFF = 100  # more join them, since an even sample would miss a few that stand out
LATELY = 5.0  # about this many steps count in that decision
GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0  # its multiples fill (0, 1) evenly, and with no period
SECTION = 16384  # entries at a time, so that the temporaries stay in the processor's cache


class Pair(NamedTuple):
    """Step number k, s = alpha*d, and the change y of the gradient over it."""

    k: int
    alpha: float
    d: Vector
    y: Vector
    sy: float


class Diagonal:
    """D_i = sqrt(sum s_i^2 / sum y_i^2), over the steps s and the changes y of the gradient.

    Of all diagonal matrices, this one minimizes the sum of s.D^-1 s + y.Dy, whose terms are
    least when Dy = s. It is positive, exact for a separable quadratic, and follows any change in
    the units of the variables. Each pair is divided by its s.y, so that short steps count too.
    """

    def __init__(self, first: Pair) -> None:
        n = len(first.y)
        self.parts = sections(n, SECTION)
        self.steps, self.changes = np.full(n, PRIOR / n), np.full(n, PRIOR / n)  # the two sums
        self.unit = (anorm(first.y) or 1.0) / np.sqrt(first.sy)  # makes their terms pure numbers
        self.learn(first)

    def learn(self, pair: Pair) -> None:
        weight = math.sqrt(pair.k**RECENCY) / np.sqrt(pair.sy)
        for sums, vector, factor in (
            (self.steps, pair.d, weight * pair.alpha * self.unit),
            (self.changes, pair.y, weight / self.unit),
        ):
            for i in self.parts:
                term = vector[i] * factor
                sums[i] += np.square(term, out=term)

    def entries(self, part: slice) -> Vector:
        ratio: Vector = self.steps[part] / self.changes[part]
        np.sqrt(ratio, out=ratio)
        ratio *= self.unit**-2
        return ratio

    def apply(self, v: Vector, y: Vector) -> float:
        """Multiply v by D in place, and return y.Dy."""
        ydy = 0.0
        for i in self.parts:
            entries = self.entries(i)
            v[i] *= entries
            ydy += y[i].dot(entries * y[i])
        return ydy


class Evidence:
    """Whether a `Diagonal` is worth having, judged on a sample of the variables.

    Where the variables are scaled alike, its entries differ only by chance, and that does harm.
    So each step is first a test: its misfit (s.D^-1 s)(y.Dy) is set against (s.s)(y.y).
    """

    def __init__(self) -> None:
        self.diagonal: Diagonal | None = None
        self.gain = 0.0  # the log of the ratio of the misfits, averaged over the last steps

    def favours_diagonal(self, pair: Pair) -> bool:
        """Take in a step, and tell whether the diagonal has lately halved the misfit."""
        if self.diagonal is None:
            self.sample = sample(pair.y)
        d, y = pair.d[self.sample], pair.y[self.sample]
        sampled = Pair(pair.k, pair.alpha, d, y, pair.sy)
        if self.diagonal is None:
            self.diagonal = Diagonal(sampled)
            return False
        u, v, entries = d / anorm(d), y / anorm(y), self.diagonal.entries(slice(None))
        misfit = u.dot(u / entries) * v.dot(v * entries)
        if 0.0 < misfit < math.inf:
            self.gain += (-math.log(misfit) - self.gain) / LATELY
        self.diagonal.learn(sampled)
        return self.gain > math.log(2.0)


def sample(y: Vector) -> Any:
    """Take the variables whose gradients changed most, wherever they stand, and others evenly."""
    n = len(y)
    if n <= SAMPLE:
        return np.arange(n)
    stiffest = np.argpartition(np.abs(y), -STIFF)[-STIFF:]
    return np.union1d(stiffest, (np.arange(SAMPLE) * GOLDEN % 1.0 * n).astype(int))
