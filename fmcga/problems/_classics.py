"""Scalable classics whose terms overlap or vary with their index."""

import math
from typing import Any

import numpy as np

from .._common.types import Vector
from ._family import FIRST, HEAD, LAST, TAIL, Family, coupled, cube, fourth, index, repeat


def _trigonometric_residuals(x: Vector) -> Any:
    versine = 2 * np.sin(x / 2) ** 2  # 1 - cos(x), without its cancellation
    return versine.sum() + index(len(x)) * versine - np.sin(x)


def _trigonometric(x: Vector) -> Any:
    r, sine = 2 * _trigonometric_residuals(x), np.sin(x)
    return r.sum() * sine + r * (index(len(x)) * sine - np.cos(x))


def _penalty1_minimizer(n: int) -> Vector:
    # By symmetry every entry is the positive root of one cubic.
    return np.full(n, np.roots([2 * n, 0, 1e-5 - 0.5, -1e-5]).real.max())


def _arwhead_term(u: Any, z: Any) -> Any:
    # (u^2 + z^2)^2 - 4u + 3, written so that nothing cancels at the minimum.
    return (u - 1) ** 2 * (2 + (u + 1) ** 2) + z * z * (2 * u * u + z * z)


def _quartic_partials(u: Any, v: Any) -> list[Any]:
    r = 4 * (u * u + v * v)
    return [r * u - 4, r * v]


def _engval1_minimizer(n: int) -> Vector:
    # The last entry is 0, and each other solves x*(sum of its two terms' squares) = 1.
    x = np.append(np.ones(min(n, 200) - 1), 0.0)
    for _ in range(80):
        squares = np.convolve(x[:-1] ** 2 + x[1:] ** 2, [1, 1])
        x[:-1] = np.cbrt(x[:-1] ** 2 / squares[:-1])
    return _stretch(x, n)


def _stretch(x: Vector, n: int) -> Vector:
    """Lengthen a solution that is constant away from its ends."""
    middle = len(x) // 2
    return np.concatenate([x[:middle], np.full(n - len(x), x[middle]), x[middle:]])


def _broyden_residuals(x: Vector) -> Vector:
    r = (3 - 2 * x) * x + 1
    r[1:] -= x[:-1]
    r[:-1] -= 2 * x[1:]
    return r


def _broyden(x: Vector) -> Vector:
    r = 2 * _broyden_residuals(x)
    g = r * (3 - 4 * x)
    g[:-1] -= r[1:]
    g[1:] -= 2 * r[:-1]
    return g


def _broyden_root(n: int) -> Vector:
    x = np.full(min(n, 200), -1.0)
    for _ in range(80):  # Jacobi's iteration, which the dominant diagonal makes converge
        x -= _broyden_residuals(x) / (3 - 4 * x)
    return _stretch(x, n)


def _cosine(u: Any, v: Any) -> list[Any]:
    sine = np.sin(u * u - v / 2)
    return [-2 * u * sine, sine / 2]


def _dixmaan(beta: float, gamma: float, power: int) -> Family:
    """Dixon and Maany's family. Its terms reach a third and two thirds of the way along x."""

    def fun(x: Vector) -> Any:
        m, weight, xx = len(x) // 3, (index(len(x)) / len(x)) ** power, x * x
        near = beta * xx[:-1] @ (x[1:] + xx[1:]) ** 2
        far = xx[: 2 * m] @ xx[m : 3 * m] ** 2 + (weight[:m] * x[:m]) @ x[2 * m : 3 * m]
        return 1 + weight @ xx + near + gamma * far

    def jac(x: Vector) -> Any:
        m, weight, xx = len(x) // 3, (index(len(x)) / len(x)) ** power, x * x
        g, r = 2 * weight * x, x[1:] + xx[1:]
        g[:-1] += 2 * beta * x[:-1] * r * r
        g[1:] += 2 * beta * xx[:-1] * r * (1 + 2 * x[1:])
        g[: 2 * m] += 2 * gamma * x[: 2 * m] * xx[m : 3 * m] ** 2
        g[m : 3 * m] += 4 * gamma * xx[: 2 * m] * cube(x[m : 3 * m])
        g[:m] += gamma * weight[:m] * x[2 * m : 3 * m]
        g[2 * m : 3 * m] += gamma * weight[:m] * x[:m]
        return g

    about = f"Dixon and Maany: beta {beta}, gamma = delta = {gamma}, k = {power}"
    return Family(about, fun, jac, repeat(2), repeat(0), n=12, least=3)


CLASSICS = {
    "trigonometric": Family(
        "trigonometric equations, with local minima",
        lambda x: (_trigonometric_residuals(x) ** 2).sum(),
        _trigonometric,
        start=lambda n: np.full(n, 1 / n),
        minimizer=repeat(0),
    ),
    "penalty1": Family(
        "penalty function I",
        lambda x: 1e-5 * ((x - 1) ** 2).sum() + (x @ x - 0.25) ** 2,
        lambda x: 2e-5 * (x - 1) + 4 * (x @ x - 0.25) * x,
        start=index,
        minimizer=_penalty1_minimizer,
    ),
    "raydan1": Family(
        "Raydan 1: exp(x) - x, weighted by i/10",
        lambda x: index(len(x)) @ (np.exp(x) - x) / 10,
        lambda x: index(len(x)) * np.expm1(x) / 10,
        start=repeat(1),
        minimizer=repeat(0),
    ),
    "raydan2": Family(
        "Raydan 2: exp(x) - x", lambda x: (np.exp(x) - x).sum(), np.expm1, repeat(1), repeat(0)
    ),
    "hager": Family(
        "Hager: exp(x) - sqrt(i) x",
        lambda x: (np.exp(x) - np.sqrt(index(len(x))) * x).sum(),
        lambda x: np.exp(x) - np.sqrt(index(len(x))),
        start=repeat(1),
        minimizer=lambda n: np.log(index(n)) / 2,
    ),
    "diagonal2": Family(
        "diagonal 2: exp(x) - x/i",
        lambda x: (np.exp(x) - x / index(len(x))).sum(),
        lambda x: np.exp(x) - 1 / index(len(x)),
        start=lambda n: 1 / index(n),
        minimizer=lambda n: -np.log(index(n)),
    ),
    "perturbed-quadratic": Family(
        "a diagonal quadratic plus one of rank one",
        lambda x: index(len(x)) @ (x * x) + x.sum() ** 2 / 100,
        lambda x: 2 * index(len(x)) * x + x.sum() / 50,
        start=repeat(0.5),
        minimizer=repeat(0),
    ),
    "dqrtic": Family(
        "a diagonal quartic",
        lambda x: fourth(x - index(len(x))).sum(),
        lambda x: 4 * cube(x - index(len(x))),
        start=repeat(2),
        minimizer=index,
    ),
    "arwhead": coupled(
        "a quartic with an arrowhead Hessian",
        _arwhead_term,
        _quartic_partials,
        (HEAD, LAST),
        start=repeat(1),
        minimizer=lambda n: np.append(np.ones(n - 1), 0.0),
    ),
    "engval1": coupled(
        "Engvall's chained quartic",
        lambda u, v: (u * u + v * v) ** 2 - 4 * u + 3,
        _quartic_partials,
        (HEAD, TAIL),
        start=repeat(2),
        minimizer=_engval1_minimizer,
    ),
    "liarwhd": coupled(
        "Li's simplified NONDIA",
        lambda u, z: 4 * (u * u - z) ** 2 + (u - 1) ** 2,
        lambda u, z: [16 * u * (u * u - z) + 2 * (u - 1), 8 * (z - u * u)],
        (slice(None), FIRST),
        start=repeat(4),
        minimizer=repeat(1),
    ),
    "cosine": coupled(
        "a chain of cosines",
        lambda u, v: np.cos(u * u - v / 2),
        _cosine,
        (HEAD, TAIL),
        start=repeat(1),
        minimizer=repeat(0.25 + math.sqrt(0.0625 + math.pi)),
    ),
    "broyden": Family(
        "Broyden's tridiagonal equations, with local minima",
        lambda x: (_broyden_residuals(x) ** 2).sum(),
        _broyden,
        start=repeat(-1),
        minimizer=_broyden_root,
    ),
    "dixmaana": _dixmaan(0.0, 0.125, 0),
    "dixmaanc": _dixmaan(0.125, 0.125, 0),
    "dixmaane": _dixmaan(0.0, 0.125, 1),
    "dixmaang": _dixmaan(0.125, 0.125, 1),
}
