"""The problems of Dixon, Ducksbury and Singh, and the cubic of McGuire and Wolfe."""

import itertools
from typing import Any

import numpy as np

from ._blocks import BLOCKS
from ._classics import CLASSICS
from ._family import Family, extended, repeat
from ._report import REPORT

TIMES = np.arange(1, 11)[:, None] / 10
DECAY = np.exp(-TIMES) - 5 * np.exp(-10 * TIMES)


def _decay(u: Any, v: Any, a: Any = 1.0, b: Any = 5.0) -> Any:
    """The squared error of a*exp(-u*t) - b*exp(-v*t) as a fit to DECAY."""
    return ((a * np.exp(-u * TIMES) - b * np.exp(-v * TIMES) - DECAY) ** 2).sum(axis=0)


def _decay_partials(u: Any, v: Any, a: Any = 1.0, b: Any = 5.0) -> list[Any]:
    eu, ev = np.exp(-u * TIMES), np.exp(-v * TIMES)
    r = 2 * (a * eu - b * ev - DECAY)
    return [(r * partial).sum(axis=0) for partial in (-a * TIMES * eu, b * TIMES * ev, eu, -ev)]


def _p3(u: Any, v: Any, b: Any) -> list[Any]:
    by_u, by_v, _, by_b = _decay_partials(u, v, b=b)
    return [by_u, by_v, by_b]


def _p6(u: Any, v: Any) -> list[Any]:
    r = 800 * (u * u - v) ** 7
    return [2 * u * r - 8 * (1 - u) ** 7, -r]


DIXON = {
    "p1": extended(
        "fits of two exponentials, one to each pair",
        _decay,
        lambda u, v: _decay_partials(u, v)[:2],
        start=(5, 0),
        minimizer=(1, 10),
    )._replace(n=2),
    "p2": REPORT["exp2"]._replace(about="exp2"),
    "p3": extended(
        "exp2 with one amplitude free",
        lambda u, v, b: _decay(u, v, b=b),
        _p3,
        start=(1, 2, 1),
        minimizer=(1, 10, 5),
    ).fixed(3),
    "p4": extended(
        "exp2 with both amplitudes free", _decay, _decay_partials, (1, 2, 1, 1), (1, 10, 1, 5)
    ).fixed(4),
    "p5": BLOCKS["rosenbrock"].fixed(2)._replace(about="Rosenbrock's function"),
    "p6": extended(
        "Rosenbrock's function with eighth powers",
        lambda u, v: 100 * (u * u - v) ** 8 + (1 - u) ** 8,
        _p6,
        start=(-1.2, 1),
        minimizer=(1, 1),
    ).fixed(2),
    "p7": BLOCKS["wood"].fixed(4)._replace(about="Wood's function"),
    "p8": BLOCKS["powell"]._replace(
        about="powell, from the start as printed: (3, -1, 0, 3)", start=repeat(3, -1, 0, 3), n=4
    ),
    "p9": BLOCKS["rosenbrock"]._replace(about="rosenbrock"),
    "p10": REPORT["tridia"]._replace(about="tridia"),
    "p11": REPORT["nondia"]._replace(about="nondia"),
    "p12": CLASSICS["trigonometric"]._replace(about="trigonometric", n=4),
}

# The cubic is x.Qx/2 + R(x, x, x)/3, with Q diagonal and R symmetric in all three indices.
Q = np.array([1.0, 2.0, 3.0])
_R = [-0.048, -0.100, -0.082, -0.170, -0.051, -0.193, 0.119, 0.098, 0.026, -0.040]
_SORTED = list(itertools.combinations_with_replacement(range(3), 3))
R = np.reshape([_R[_SORTED.index(tuple(sorted(i)))] for i in np.ndindex(3, 3, 3)], (3, 3, 3))

CUBIC = Family(
    "McGuire and Wolfe's cubic; its minimum is local",
    lambda x: Q @ (x * x) / 2 + R @ x @ x @ x / 3,
    lambda x: Q * x + R @ x @ x,
    start=repeat(0.0069, 0.84, 0.0083),
    minimizer=repeat(0),
).fixed(3)
