"""Denoise a 500 by 500 image by smoothed total variation: 250,000 unknowns."""

import numpy as np
from numpy.typing import NDArray

from fmcga import minimize

Array = NDArray[np.float64]
WEIGHT, SMOOTHING = 0.2, 0.02


def energy(x: Array, noisy: Array) -> tuple[float, Array]:
    image = x.reshape(noisy.shape)
    down, across = (np.diff(image, axis=0)[:, :-1], np.diff(image, axis=1)[:-1])
    edges = np.sqrt(down**2 + across**2 + SMOOTHING**2)
    gradient = image - noisy
    value = (gradient**2).sum() / 2 + WEIGHT * edges.sum()
    down *= WEIGHT / edges
    across *= WEIGHT / edges
    gradient[1:, :-1] += down
    gradient[:-1, 1:] += across
    gradient[:-1, :-1] -= down + across
    return value, gradient.ravel()


def main() -> None:
    u, v = np.meshgrid(np.linspace(-1, 1, 500), np.linspace(-1, 1, 500))
    clean = 0.6 * (u**2 + v**2 < 0.5) + 0.4 * (abs(u) + abs(v) < 0.4)
    noisy = clean + np.random.default_rng(0).normal(scale=0.2, size=clean.shape)

    options = {"gtol": 1e-4, "progress": True}
    result = minimize(energy, noisy.ravel(), args=(noisy,), jac=True, options=options)
    before, after = np.std(noisy - clean), np.std(result.x - clean.ravel())
    print(f"{result.message} {result.nit} iterations, {result.nfev} calls.")
    print(f"RMS error: {before:.3f} before, {after:.3f} after")


if __name__ == "__main__":
    main()
