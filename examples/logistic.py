"""Regularized logistic regression, with the value and gradient from one function."""

import numpy as np
from numpy.typing import NDArray

from fmcga import check_gradient, minimize

Array = NDArray[np.float64]


def loss(w: Array, features: Array, labels: Array, penalty: float) -> tuple[float, Array]:
    margins = labels * (features @ w)
    value = np.logaddexp(0.0, -margins).mean() + penalty * (w @ w) / 2
    wrong = np.exp(-np.logaddexp(0.0, margins))  # the probability of the other label
    return value, penalty * w - (labels * wrong) @ features / len(labels)


def main() -> None:
    rng = np.random.default_rng(0)
    features, truth = rng.normal(size=(6000, 100)), rng.normal(size=100)
    labels = np.sign(features @ truth + rng.logistic(size=6000))
    training = features[:5000], labels[:5000], 1e-4

    print(check_gradient(loss, True, rng.normal(size=100), args=training))
    result = minimize(loss, np.zeros(100), args=training, jac=True)
    right = np.sign(features[5000:] @ result.x) == labels[5000:]
    print(f"{result.message} {result.nit} iterations, {result.nfev} calls.")
    print(f"Accuracy on held-out rows: {right.mean():.3f}")


if __name__ == "__main__":
    main()
