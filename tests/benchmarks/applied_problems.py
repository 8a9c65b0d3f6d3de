"""Applied problems with 31 to a few hundred variables, on simulated data.

Each takes a random generator, and returns a function that gives f and g together, and a start.
"""

import itertools

import numpy as np
from numpy import exp, log, sqrt


def _features(rng, rows, n, decades):
    """Correlated columns with their own means and units, as in a table that nobody has scaled."""
    standard = rng.normal(size=(rows, n)) + rng.normal(size=(rows, 3)) @ rng.normal(size=(3, n)) / 2
    units = 10 ** rng.uniform(-decades / 2, decades / 2, n)
    table = (standard + rng.uniform(0, 2, n)) * units
    table[:, 0] = 1.0
    return table, standard


def logistic(rng, n=60):
    a, standard = _features(rng, 600, n, 3)
    y = np.sign(standard @ rng.normal(size=n) / 4 + rng.logistic(size=600))

    def both(w):
        loss = np.logaddexp(0, -y * (a @ w))
        return loss.sum() + w @ w / 20, a.T @ (y * np.expm1(-loss)) + w / 10

    return both, np.zeros(n)


def poisson(rng, n=40):
    a, standard = _features(rng, 400, n, 2)
    counts = rng.poisson(exp(1 + standard @ rng.normal(size=n) / 12))
    return lambda w: ((exp(a @ w) - counts * (a @ w)).sum(), a.T @ (exp(a @ w) - counts)), np.zeros(
        n
    )


def robust(rng, n=100):
    a, standard = _features(rng, 500, n, 1)
    y = standard @ rng.normal(size=n) + rng.standard_t(2, 500)

    def both(w):
        size = np.hypot(1, a @ w - y)
        return size.sum(), a.T @ ((a @ w - y) / size)

    return both, np.zeros(n)


def softmax(rng, n=30, classes=5):
    a, standard = _features(rng, 500, n, 1)
    scores = standard @ rng.normal(size=(n, classes)) / 3 + rng.gumbel(size=(500, classes))
    chosen = np.eye(classes)[scores.argmax(1)]

    def both(w):
        z = a @ w.reshape(n, classes)
        z -= np.logaddexp.reduce(z, 1, keepdims=True)
        return w @ w / 20 - (chosen * z).sum(), (a.T @ (exp(z) - chosen)).ravel() + w / 10

    return both, np.zeros(n * classes)


def ranking(rng, n=120):
    """Bradley and Terry's strengths, from games between neighbours in a league."""
    i = rng.integers(n - 6, size=1500)
    games = np.eye(n)[i] - np.eye(n)[i + rng.integers(1, 7, 1500)]
    games *= np.sign(games @ np.linspace(-4, 4, n) + rng.logistic(size=1500))[:, None]

    def both(s):
        loss = np.logaddexp(0, -games @ s)
        return loss.sum() + s @ s / 200, games.T @ np.expm1(-loss) + s / 100

    return both, np.zeros(n)


def _spectrum(rng, peaks, spacing, shape, slope):
    centres = 500 + spacing * (np.arange(peaks) + rng.uniform(-0.15, 0.15, peaks))
    truth = np.array(
        [100 * 10 ** rng.uniform(-0.5, 0.5, peaks), centres, rng.uniform(1, 1.5, peaks)]
    )
    t = np.linspace(centres[0] - 6, centres[-1] + 6, 25 * peaks)[:, None]
    y = shape((t - centres) / truth[2]) @ truth[0] + rng.normal(size=len(t))

    def both(x):
        height, centre, width = x.reshape(3, -1)
        u = (t - centre) / width
        r, by_centre = shape(u) @ height - y, -slope(u) * height / width
        return r @ r / 2, np.r_[r @ shape(u), r @ by_centre, r @ (by_centre * u)]

    guess = truth[0] * rng.uniform(0.7, 1.3, peaks), centres + rng.uniform(-0.5, 0.5, peaks)
    return both, np.r_[guess[0], guess[1], np.full(peaks, 1.2)]


def gaussians(rng):
    return _spectrum(rng, 12, 4.5, lambda u: exp(-u * u / 2), lambda u: -u * exp(-u * u / 2))


def lorentzians(rng):
    return _spectrum(rng, 25, 5, lambda u: 1 / (1 + u * u), lambda u: -2 * u / (1 + u * u) ** 2)


def _pairs(energy, dimension):
    """Sum over pairs of points. `energy(r)` gives the terms and their derivatives."""

    def both(x):
        apart = x.reshape(-1, 1, dimension) - x.reshape(-1, dimension)
        others = 1 - np.eye(len(apart))
        r = sqrt((apart**2).sum(2) + 1 - others)
        terms, slopes = energy(r)
        return (terms * others).sum() / 2, ((slopes / r)[..., None] * apart).sum(1).ravel()

    return both


def _crystal(rng, radius):
    """The sites of a face-centred lattice near an octahedral hole, shaken."""
    sites = np.array([p for p in itertools.product(range(-3, 4), repeat=3) if sum(p) % 2])
    sites = sites[(sites**2).sum(1) <= radius**2] / sqrt(2)
    return (sites + 0.06 * rng.normal(size=sites.shape)).ravel()


def lennard_jones(rng):
    return _pairs(lambda r: (r**-12 - 2 * r**-6, 12 * (r**-7 - r**-13)), 3), _crystal(rng, 2.3)


def morse(rng):
    def energy(r):
        e = exp(6 * (1 - r))
        return e * (e - 2), 12 * e * (1 - e)

    return _pairs(energy, 3), _crystal(rng, 3.0)


def sensors(rng, n=50):
    """Positions in the plane from the distances between near neighbours."""
    truth = rng.uniform(0, 10, (n, 2))
    distances = np.linalg.norm(truth[:, None] - truth, axis=2)
    noise, heard = 0.03 * rng.normal(size=(n, n)), distances < 3.5
    measured = distances + noise + noise.T
    both = _pairs(lambda r: (heard * (r - measured) ** 2, 2 * heard * (r - measured)), 2)
    return both, (truth + 0.3 * rng.normal(size=(n, 2))).ravel()


def _factorisation(rng, rows, columns, rank, seen, ridge):
    target = (
        rng.normal(size=(rows, rank)) * 0.5 ** np.arange(rank) @ rng.normal(size=(rank, columns))
    )
    target, known = target + 0.05 * rng.normal(size=target.shape), rng.random(target.shape) < seen

    def both(x):
        u, v = np.split(x.reshape(-1, rank), [rows])
        miss = known * (u @ v.T - target)
        return ((miss**2).sum() + ridge * x @ x) / 2, np.r_[
            miss @ v, miss.T @ u
        ].ravel() + ridge * x

    return both, 0.3 * rng.normal(size=(rows + columns) * rank)


def low_rank(rng):
    return _factorisation(rng, 25, 15, 4, 1.0, 0.0)


def completion(rng):
    return _factorisation(rng, 50, 40, 3, 0.5, 0.3)


def tensor(rng, size=12, rank=3):
    truth = rng.normal(size=(3, size, rank)) + 0.7
    target = np.einsum("ir,jr,kr->ijk", *truth) + 0.1 * rng.normal(size=(size,) * 3)

    def both(x):
        a, b, c = x.reshape(3, size, rank)
        miss = np.einsum("ir,jr,kr->ijk", a, b, c) - target
        sides = ("ijk,jr,kr->ir", b, c), ("ijk,ir,kr->jr", a, c), ("ijk,ir,jr->kr", a, b)
        return (miss**2).sum() / 2, np.ravel([np.einsum(s, miss, p, q) for s, p, q in sides])

    return both, (truth + 0.5 * rng.normal(size=truth.shape)).ravel()


def pendulum(rng, n=80, dt=0.05):
    """The torques that lift a pendulum. The gradient comes from the adjoint equations."""
    goal = rng.uniform(1.5, 3)

    def both(u):
        angles, speed = [0.0], 0.0
        for torque in u:
            speed += dt * (torque - np.sin(angles[-1]))
            angles.append(angles[-1] + dt * speed)
        miss = np.array(angles[1:]) - goal
        g, by_angle, by_speed = 0.2 * dt * u, 20 * miss[-1], 20 * speed
        for k in reversed(range(n)):
            by_angle += 2 * dt * miss[k]
            by_speed += dt * by_angle
            g[k] += dt * by_speed
            by_angle -= dt * np.cos(angles[k]) * by_speed
        return dt * (miss @ miss + 0.1 * u @ u) + 10 * (miss[-1] ** 2 + speed**2), g

    return both, np.zeros(n)


def heating(rng, n=100):
    """The heat put into one end of a rod over time, so that its middle follows a curve."""
    lag = np.maximum(np.arange(1, n + 1)[:, None] - np.arange(n), 1e-9)
    response, wanted = (
        exp(-4 / lag) / sqrt(lag),
        5 * np.sin(np.linspace(0, rng.uniform(5, 9), n)) ** 2,
    )

    def both(u):
        miss = response @ u - wanted
        return miss @ miss + (
            u**2 / 100 + u**4 / 100
        ).sum(), 2 * miss @ response + u / 50 + u**3 / 25

    return both, np.zeros(n)


def deblurring(rng, n=200):
    blur = exp(-((np.arange(n)[:, None] - np.arange(n)) ** 2) / 18) / 7.5
    y = blur @ np.repeat(rng.normal(size=10), n // 10) + 0.02 * rng.normal(size=n)

    def both(x):
        miss, size = blur @ x - y, np.hypot(0.03, np.diff(x))
        pull = np.diff(np.diff(x) / size, prepend=0, append=0)
        return 50 * miss @ miss + size.sum(), 100 * miss @ blur - pull

    return both, y.copy()


def entropy(rng, n=50):
    """The distribution of greatest entropy with given means, through its dual."""
    a, standard = _features(rng, 800, n + 1, 1)
    a, weights = a[:, 1:], exp(standard @ rng.normal(size=n + 1) / 8)
    means = weights @ a / weights.sum()

    def both(w):
        total = np.logaddexp.reduce(a @ w)
        return 100 * (total - w @ means - log(800)), 100 * (exp(a @ w - total) @ a - means)

    return both, np.zeros(n)


KINDS = [logistic, poisson, robust, softmax, ranking, entropy, gaussians, lorentzians]
KINDS += [
    lennard_jones,
    morse,
    sensors,
    low_rank,
    completion,
    tensor,
    pendulum,
    heating,
    deblurring,
]
