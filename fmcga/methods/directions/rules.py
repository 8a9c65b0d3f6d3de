"""The beta rules. Each is a pure function of the step k just taken.

A rule returns beta for ``d = -g + beta*d``, or (beta, theta) for ``d = -theta*g + beta*d``.
All multiply d, also where the literature writes them as multiples of s. NaN asks for a restart.
"""

import math

from ..._common.constants import EPSILON
from .step import Scalar, Step, dot

Scaled = tuple[Scalar, Scalar]


# The six classics: two numerators over three denominators.


def hs(k: Step) -> Scalar:
    return k.gy / k.dy


def fr(k: Step) -> Scalar:
    return k.gg / k.gg_old


def prp(k: Step) -> Scalar:
    return k.gy / k.gg_old


def cd(k: Step) -> Scalar:
    return -k.gg / k.gd_old


def ls(k: Step) -> Scalar:
    return -k.gy / k.gd_old


def dy(k: Step) -> Scalar:
    return k.gg / k.dy


# Truncations and hybrids.


def prp_plus(k: Step) -> Scalar:
    return max(prp(k), 0.0)


def hdy(k: Step, c2: float) -> Scalar:
    return max(-(1 - c2) / (1 + c2) * dy(k), min(hs(k), dy(k)))


def hdyz(k: Step) -> Scalar:
    return max(min(hs(k), dy(k)), 0.0)


def gn(k: Step) -> Scalar:
    return max(-fr(k), min(prp(k), fr(k)))


def hus(k: Step) -> Scalar:
    return max(min(prp(k), fr(k)), 0.0)


def tas(k: Step) -> Scalar:
    return prp(k) if 0.0 <= prp(k) <= fr(k) else fr(k)


def ls_cd(k: Step) -> Scalar:
    return max(min(ls(k), cd(k)), 0.0)


# Convex combinations whose weight aims at a target and is clipped to [0, 1]: a median.


def ccomb(k: Step, published: bool) -> Scalar:
    return _median(prp(k) * (k.alpha if published else 1.0), hs(k), dy(k))


def ndomb(k: Step, published: bool) -> Scalar:
    return _median(prp(k) * (k.alpha if published else 1.0), perry(k), dy(k))


def hybrid(k: Step) -> Scalar:
    return _median(hs(k), perry(k), dy(k))


def hybridm(k: Step, rho: float) -> Scalar:
    return _median(hs(k), yt(k, rho, t=1.0), dy(k))


# Conjugacy conditions that allow for an inexact search.


def perry(k: Step) -> Scalar:
    return (k.gy - k.gs) / k.dy


def dl(k: Step, t: float) -> Scalar:
    return hs(k) - t * k.gs / k.dy


def dl_plus(k: Step, t: float) -> Scalar:
    return max(hs(k), 0.0) - t * k.gs / k.dy


def hz(k: Step) -> Scalar:
    lowest: Scalar = -1.0 / (k.dd**0.5 * min(0.01, k.gg_old**0.5))
    return max(hs(k) - 2.0 * (k.yy / k.dy) * (k.gd / k.dy), lowest)


def aprp(k: Step) -> Scalar:
    return (k.gy - k.yy / k.gg_old * k.gs) / k.dy


def acga(k: Step) -> Scalar:
    return hs(k) * (1.0 - k.gd / k.dy)


def acga_plus(k: Step) -> Scalar:
    return max(hs(k), 0.0) * (1.0 - k.gd / k.dy)


# Rules that also scale the gradient.


def cgsd(k: Step) -> Scaled:
    return dy(k) - hs(k) * k.gd / k.dy, k.gg / k.gy if k.gy > 0.0 else math.nan


def bm(k: Step) -> Scaled:
    return spectral(k) * hs(k) - k.gs / k.dy, spectral(k)


def bm_plus(k: Step) -> Scaled:
    return max(spectral(k) * hs(k), 0.0) - k.gs / k.dy, spectral(k)


def sprp(k: Step) -> Scaled:
    return spectral(k) / k.theta_old * prp(k), spectral(k)


def sfr(k: Step) -> Scaled:
    return spectral(k) / k.theta_old * fr(k), spectral(k)


def shs(k: Step) -> Scaled:
    return spectral(k) * hs(k), spectral(k)


# The modified secant vector z = y + e*s, which brings in the values of f.


def yt(k: Step, rho: float, t: float) -> Scalar:
    e, dz = _secant(k, rho)
    return (k.gy + e * k.gs - t * k.gs) / dz


def yt_plus(k: Step, rho: float, t: float) -> Scalar:
    e, dz = _secant(k, rho)
    return max((k.gy + e * k.gs) / dz, 0.0) - t * k.gs / dz


def acgmsec(k: Step, rho: float) -> Scalar:
    e, dz = _secant(k, rho)
    return max(k.gy / dz, 0.0) - (1.0 - e) * k.gs / dz


# Rules that use the Hessian.


def daniel(k: Step) -> Scalar:
    curvature = dot(k.d, k.hs)
    return dot(k.pg, k.hs) / curvature if curvature > 0.0 else math.nan


def acghes(k: Step) -> Scalar:
    return daniel(k) - k.gs / dot(k.d, k.hs)


# Families that contain the classics.


def fam1(k: Step, lam: float) -> Scalar:
    return k.gg / (lam * k.gg_old + (1 - lam) * k.dy)


def fam2(k: Step, mu: float, lam: float) -> Scalar:
    return (mu * k.gg + (1 - mu) * k.gy) / (lam * k.gg_old + (1 - lam) * k.dy)


def fam3(k: Step, mu: float, lam: float, om: float) -> Scalar:
    return (mu * k.gg + (1 - mu) * k.gy) / ((1 - lam - om) * k.gg_old + lam * k.dy - om * k.gd_old)


def spectral(k: Step) -> Scalar:
    """Return s.s/s.y, kept within ten powers of ten."""
    return min(max(k.ss / k.sy, 1e-10), 1e10)


def _secant(k: Step, rho: float) -> tuple[Scalar, Scalar]:
    """Return e and d.z. The correction is dropped if it is noise or would spoil d.z > 0."""
    xi = 6.0 * (k.f_old - k.f) + 3.0 * k.alpha * (k.gd_old + k.gd)
    if abs(xi) <= 100 * EPSILON * (abs(k.f_old) + abs(k.f)) or k.sy + rho * xi <= 1e-3 * k.sy:
        xi = 0.0
    return rho * xi / k.ss, k.dy + rho * xi / k.alpha


def _median(a: Scalar, b: Scalar, c: Scalar) -> Scalar:
    return max(min(a, b), min(max(a, b), c))
