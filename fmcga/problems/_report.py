"""The four problems of the 1984 report."""

from typing import Any

import numpy as np

from .._types import Vector
from ._family import HEAD, TAIL, Family, coupled, extended, index, repeat

TIMES = np.arange(1, 11) / 10
DECAY = np.exp(-TIMES) - 5 * np.exp(-10 * TIMES)


def decay_term(u: Any, v: Any, a: Any = 1.0, b: Any = 5.0) -> Any:
    """The squared error of a*exp(-u*t) - b*exp(-v*t) as a fit to DECAY."""
    t = TIMES[:, None]
    return ((a * np.exp(-u * t) - b * np.exp(-v * t) - DECAY[:, None]) ** 2).sum(axis=0)


def decay_partials(u: Any, v: Any, a: Any = 1.0, b: Any = 5.0) -> list[Any]:
    t = TIMES[:, None]
    eu, ev = np.exp(-u * t), np.exp(-v * t)
    r = 2 * (a * eu - b * ev - DECAY[:, None])
    return [(r * partial).sum(axis=0) for partial in (-a * t * eu, b * t * ev, eu, -ev)]


def _tridia_partials(u: Vector, v: Vector) -> list[Vector]:
    r = 2 * (index(len(u)) + 1) * (2 * v - u)
    return [-r, 2 * r]


def _nondia(x: Vector) -> Any:
    return 100 * ((x[0] - x[1:] ** 2) ** 2).sum() + (len(x) - 1) * (1 - x[1]) ** 2


def _nondia_jac(x: Vector) -> Vector:
    r = 200 * (x[0] - x[1:] ** 2)
    g = np.append(r.sum(), -2 * x[1:] * r)
    g[1] -= 2 * (len(x) - 1) * (1 - x[1])
    return g


def _brent(a: Any, b: Any) -> Any:
    return 16 * (a + b) ** 2 + ((a - b) * ((a - 2) ** 2 + b**2) + 3 * a + 5 * b) ** 2


def _brent_partials(a: Any, b: Any) -> list[Any]:
    u, v, c = a + b, a - b, (a - 2) ** 2 + b**2
    r = v * c + 3 * a + 5 * b
    return [32 * u + 2 * r * (c + 2 * v * (a - 2) + 3), 32 * u + 2 * r * (-c + 2 * v * b + 5)]


DECAYS = extended(
    "fits of two exponentials, one to each pair",
    decay_term,
    lambda u, v: decay_partials(u, v)[:2],
    start=(1, 2),
    minimizer=(1, 10),
)

REPORT = {
    "tridia": coupled(
        "a singular tridiagonal quadratic",
        lambda u, v: (index(len(u)) + 1) * (2 * v - u) ** 2,
        _tridia_partials,
        (HEAD, TAIL),
        start=repeat(1),
        minimizer=repeat(0),
    ),
    "nondia": Family(
        "Rosenbrock's valley, every variable tied to the first",
        _nondia,
        _nondia_jac,
        start=lambda n: np.append(-1.2, np.ones(n - 1)),
        minimizer=repeat(1),
    ),
    "exp2": DECAYS.fixed(2)._replace(about="a fit of two exponentials to ten points"),
    "brent": extended(
        "two nonlinear equations, by least squares", _brent, _brent_partials, (-2, -2), (0, 0)
    ).fixed(2),
}
