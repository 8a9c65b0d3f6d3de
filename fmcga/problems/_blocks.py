"""Scalable classics that repeat one small function over disjoint blocks of x."""

from typing import Any

from ._family import cube, extended, fourth


def _rosenbrock(u: Any, v: Any) -> list[Any]:
    r = 200 * (v - u * u)
    return [2 * (u - 1 - u * r), r]


def _white_holst(u: Any, v: Any) -> list[Any]:
    r = 200 * (v - cube(u))
    return [2 * (u - 1) - 3 * u * u * r, r]


def _powell(a: Any, b: Any, c: Any, d: Any) -> list[Any]:
    p, q, r, s = 2 * (a + 10 * b), 10 * (c - d), 4 * cube(b - 2 * c), 40 * cube(a - d)
    return [p + s, 10 * p + r, q - 2 * r, -q - s]


def _wood_term(a: Any, b: Any, c: Any, d: Any) -> Any:
    valleys = 100 * (b - a * a) ** 2 + (1 - a) ** 2 + 90 * (d - c * c) ** 2 + (1 - c) ** 2
    return valleys + 10 * (b + d - 2) ** 2 + 0.1 * (b - d) ** 2


def _wood(a: Any, b: Any, c: Any, d: Any) -> list[Any]:
    p, q, r, s = 200 * (b - a * a), 180 * (d - c * c), 20 * (b + d - 2), 0.2 * (b - d)
    return [2 * (a - 1 - a * p), p + r + s, 2 * (c - 1 - c * q), q + r - s]


def _beale_residuals(u: Any, v: Any) -> list[Any]:
    return [1.5 - u * (1 - v), 2.25 - u * (1 - v * v), 2.625 - u * (1 - cube(v))]


def _beale(u: Any, v: Any) -> list[Any]:
    p, q, r = _beale_residuals(u, v)
    by_u = p * (v - 1) + q * (v * v - 1) + r * (cube(v) - 1)
    return [2 * by_u, 2 * u * (p + v * (2 * q + 3 * r * v))]


def _himmelblau(u: Any, v: Any) -> list[Any]:
    p, q = 2 * (u * u + v - 11), 2 * (u + v * v - 7)
    return [2 * u * p + q, p + 2 * v * q]


def _tridiagonal1(u: Any, v: Any) -> list[Any]:
    p, q = 2 * (u + v - 3), 4 * cube(u - v + 1)
    return [p + q, p - q]


BLOCKS = {
    "rosenbrock": extended(
        "extended Rosenbrock",
        lambda u, v: 100 * (v - u * u) ** 2 + (1 - u) ** 2,
        _rosenbrock,
        start=(-1.2, 1),
        minimizer=(1, 1),
    ),
    "white-holst": extended(
        "extended White and Holst: a cubic valley",
        lambda u, v: 100 * (v - cube(u)) ** 2 + (1 - u) ** 2,
        _white_holst,
        start=(-1.2, 1),
        minimizer=(1, 1),
    ),
    "powell": extended(
        "extended Powell: a singular Hessian at the minimum",
        lambda a, b, c, d: (
            (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + fourth(b - 2 * c) + 10 * fourth(a - d)
        ),
        _powell,
        start=(3, -1, 0, 1),
        minimizer=(0, 0, 0, 0),
    ),
    "wood": extended("extended Wood", _wood_term, _wood, (-3, -1, -3, -1), (1, 1, 1, 1)),
    "beale": extended(
        "extended Beale",
        lambda u, v: sum(r * r for r in _beale_residuals(u, v)),
        _beale,
        start=(1, 0.8),
        minimizer=(3, 0.5),
    ),
    "himmelblau": extended(
        "extended Himmelblau: four minima to a block",
        lambda u, v: (u * u + v - 11) ** 2 + (u + v * v - 7) ** 2,
        _himmelblau,
        start=(1, 1),
        minimizer=(3, 2),
    ),
    "tridiagonal1": extended(
        "extended tridiagonal 1: a quartic trough",
        lambda u, v: (u + v - 3) ** 2 + fourth(u - v + 1),
        _tridiagonal1,
        start=(2, 2),
        minimizer=(1, 2),
    ),
    "denschnb": extended(
        "extended DENSCHNB",
        lambda u, v: (u - 2) ** 2 * (1 + v * v) + (v + 1) ** 2,
        lambda u, v: [2 * (u - 2) * (1 + v * v), 2 * ((u - 2) ** 2 * v + v + 1)],
        start=(1, 1),
        minimizer=(2, -1),
    ),
}
