"""What a direction rule knows about the step just taken."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._common.types import Vector

Scalar = float | np.float64


@dataclass
class Step:
    """A step from (f_old, g_old) along d to (f, g).

    Inner products are computed when first asked for, and are NumPy scalars, so that a zero
    denominator gives inf or NaN and thereby a restart. With a preconditioner P they are those of
    the transformed problem: ``gg`` is g.Pg, ``dd`` is d.P^-1 d, and so on.
    """

    alpha: float
    d: Vector
    f_old: float
    f: float
    g_old: Vector
    g: Vector
    gd_old: Scalar  # g_old.d
    gd: Scalar  # g.d
    hessian: Callable[[Vector], Vector]  # v -> H v, at the new point
    theta_old: Scalar = 1.0  # the multiple of -g in d

    @cached_property
    def pg(self) -> Vector:
        """The preconditioned gradient."""
        return self.g

    @cached_property
    def pg_old(self) -> Vector:
        return self.g_old

    @cached_property
    def s(self) -> Vector:
        return self.alpha * self.d

    @cached_property
    def y(self) -> Vector:
        return self.g - self.g_old

    @cached_property
    def hs(self) -> Vector:
        """The Hessian times s."""
        return self.hessian(self.s)

    @cached_property
    def gg(self) -> Scalar:
        return dot(self.pg, self.g)

    @cached_property
    def gg_old(self) -> Scalar:
        return dot(self.pg_old, self.g_old)

    @cached_property
    def gy(self) -> Scalar:
        return dot(self.pg, self.y)

    @cached_property
    def yy(self) -> Scalar:
        return dot(self.y if self.pg is self.g else self.pg - self.pg_old, self.y)

    @cached_property
    def dd(self) -> Scalar:
        return dot(self.d, self.d)

    @property
    def dy(self) -> Scalar:
        return np.float64(self.gd - self.gd_old)

    @property
    def gs(self) -> Scalar:
        return self.alpha * self.gd

    @property
    def sy(self) -> Scalar:
        return self.alpha * self.dy

    @property
    def ss(self) -> Scalar:
        return self.alpha * self.alpha * self.dd

    @property
    def length(self) -> float:
        return self.alpha * math.sqrt(abs(self.dd))

    def fails_powell(self) -> bool:
        """Powell's test: successive gradients are far from orthogonal."""
        return bool(abs(self.gg - self.gy) > 0.2 * self.gg)


def dot(a: Vector, b: Vector) -> np.float64:
    product: np.float64 = a.dot(b)
    return product
