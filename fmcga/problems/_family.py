"""A problem for every n that it allows, and the ways to build one from its terms."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._common.legacy import Program
from .._common.types import Vector

Point = Callable[[int], Vector]  # n -> x


class Family(NamedTuple):
    about: str
    fun: Callable[[Vector], Any]
    jac: Callable[[Vector], Vector]
    start: Point
    minimizer: Point
    n: int = 10  # the default
    least: int = 2
    multiple: int | None = 1  # of which n must be; None if n is fixed
    program: Callable[[int], Program] | None = None  # n -> the same in the 1984 form

    def fixed(self, n: int) -> "Family":
        return self._replace(n=n, multiple=None)

    def allows(self, n: int) -> bool:
        return n == self.n if self.multiple is None else n >= self.least and n % self.multiple == 0

    def sizes(self) -> str:
        if self.multiple is None:
            return str(self.n)
        return f"a multiple of {self.multiple}" if self.multiple > 1 else f"{self.least} or more"


def repeat(*block: float) -> Point:
    return lambda n: np.tile(np.array(block, float), n // len(block))


def index(n: int) -> Vector:
    """Return 1, 2 .. n."""
    return np.arange(1.0, n + 1)


def extended(
    about: str,
    term: Callable[..., Any],
    partials: Callable[..., Sequence[Any]],
    start: Sequence[float],
    minimizer: Sequence[float],
) -> Family:
    """Sum a function of a few variables over disjoint blocks of x."""
    k = len(start)

    def fun(x: Vector) -> Any:
        return term(*x.reshape(-1, k).T).sum()

    def jac(x: Vector) -> Vector:
        return np.column_stack(partials(*x.reshape(-1, k).T)).ravel()

    return Family(about, fun, jac, repeat(*start), repeat(*minimizer), -(-10 // k) * k, k, k)


def coupled(
    about: str,
    term: Callable[..., Any],
    partials: Callable[..., Sequence[Any]],
    slices: Sequence[slice],
    start: Point,
    minimizer: Point,
) -> Family:
    """Sum a term over slices of x that may overlap. A slice of one entry enters every term."""

    def fun(x: Vector) -> Any:
        return term(*(x[s] for s in slices)).sum()

    def jac(x: Vector) -> Vector:
        g = np.zeros_like(x, np.result_type(x, float))
        for s, partial in zip(slices, partials(*(x[s] for s in slices)), strict=True):
            g[s] += partial.sum() if len(g[s]) == 1 else partial
        return g

    return Family(about, fun, jac, start, minimizer)


# Neighbours, and each variable with the first or the last.
HEAD, TAIL, FIRST, LAST = slice(-1), slice(1, None), slice(1), slice(-1, None)


def cube(v: Any) -> Any:
    return v * v * v  # NumPy's general power is many times slower


def fourth(v: Any) -> Any:
    return (v * v) ** 2
