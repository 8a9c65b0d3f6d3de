"""Ordinary fits and likelihoods in everyday units, drawn at random, whose minima are known."""

from collections import namedtuple

import numpy as np
from hard import quiet
from numpy import exp, log

Fit = namedtuple("Fit", "fun jac x0 lowest")


def fit(fun, x0, lowest):
    """Add the gradient, by complex steps."""

    def jac(x):
        return np.array([fun(x + 1e-100j * unit).imag * 1e100 for unit in np.eye(len(x))])

    return Fit(quiet(fun), quiet(jac), np.array(x0, float), lowest)


def squares(model, truth, x0):
    """A sum of squares against exact data."""
    data = model(*truth)
    return fit(lambda x: ((model(*x) - data) ** 2).sum(), x0, 0.0)


def power_of_ten(rng, low, high):
    return 10.0 ** rng.uniform(low, high)


def near(rng, truth, factor=2.0):
    return np.array(truth) * factor ** rng.uniform(-1, 1, len(truth))


def _peak(rng, shape):
    height, width = power_of_ten(rng, 0, 3), power_of_ten(rng, -2, 1.5)
    centre = width * rng.choice([0, 1, 1, -1]) * power_of_ten(rng, 0, 4)
    t = centre + width * np.linspace(-10, 10, 41)
    a, c = near(rng, [height, width], 1.5)
    x0 = a, centre + width * rng.uniform(-2, 2), c
    return squares(lambda a, b, c: a * shape((t - b) / c), (height, centre, width), x0)


def gaussian(rng):
    return _peak(rng, lambda u: exp(-u * u / 2))


def lorentzian(rng):
    return _peak(rng, lambda u: 1 / (1 + u * u))


def spectrum(rng, peaks=6):
    """Several peaks, and so more variables."""
    width, height = power_of_ten(rng, -2, 1), power_of_ten(rng, 0, 3)
    centres = width * (power_of_ten(rng, 0, 3) + 6.0 * np.arange(peaks))
    t = np.linspace(centres[0] - 6 * width, centres[-1] + 6 * width, 12 * peaks)[:, None]
    heights, widths = near(rng, [height] * peaks), near(rng, [width] * peaks, 1.3)

    def model(*x):
        a, b, c = np.reshape(x, (3, -1))
        return exp(-(((t - b) / c) ** 2) / 2) @ a

    guesses = centres + width * rng.uniform(-1, 1, peaks)
    return squares(
        model,
        [*heights, *centres, *widths],
        [*near(rng, heights, 1.5), *guesses, *near(rng, widths, 1.3)],
    )


def _curve(rng, model):
    """An amplitude and a rate."""
    truth = power_of_ten(rng, 0, 5), power_of_ten(rng, -4, 2)
    t = np.array([0.5, 1, 1.5, 2.5, 3.5, 5]) / truth[1]
    return squares(lambda a, b: a * model(b * t), truth, near(rng, truth, 3.0))


def saturation(rng):
    return _curve(rng, lambda u: 1 - exp(-u))


def michaelis_menten(rng):
    return _curve(rng, lambda u: u / (1 + u))


def decay(rng):
    truth = power_of_ten(rng, 0, 4), power_of_ten(rng, -2, 4), rng.uniform(0, 5)
    t, x0 = np.linspace(0, 4, 20) * truth[1], [*near(rng, truth[:2], 3.0), 0.0]
    return squares(lambda a, tau, c: a * exp(-t / tau) + c, truth, x0)


def logistic(rng):
    truth = power_of_ten(rng, 0, 6), power_of_ten(rng, -2, 1), rng.choice([0, 20, 1990])
    t = truth[2] + np.linspace(-5, 5, 25) / truth[1]
    x0 = *near(rng, truth[:2]), truth[2] + rng.uniform(-2, 2) / truth[1]
    return squares(lambda k, r, t0: k / (1 + exp(-r * (t - t0))), truth, x0)


def power_law(rng):
    truth, t = (power_of_ten(rng, -1, 3), rng.uniform(0.3, 2)), np.geomspace(1, 300, 12)
    return squares(lambda a, b: a * t**b, truth, near(rng, truth, 1.5))


def atoms(x):
    square = ((x[:3] - x[3:]) ** 2).sum()
    return 4 * (square**-6 - square**-3)


def pair_of_atoms(rng):
    first, apart = rng.normal(size=3) * power_of_ten(rng, -1, 4), rng.normal(size=3)
    apart *= rng.uniform(0.7, 2) / np.linalg.norm(apart)
    return fit(atoms, [*first, *first + apart], -1.0)


def normal_likelihood(rng):
    spread = power_of_ten(rng, -3, 2)
    mean = spread * power_of_ten(rng, 0, 3)

    def fun(x):
        s = x[1] if x[1].real > 0 else np.nan
        return log(s) + ((x[0] - mean) ** 2 + spread**2) / (2 * s * s)

    return fit(
        fun, [mean + spread * rng.uniform(-3, 3), *near(rng, [spread], 4.0)], log(spread) + 0.5
    )


KINDS = [gaussian, lorentzian, saturation, michaelis_menten, decay, logistic, power_law]
KINDS += [pair_of_atoms, normal_likelihood, spectrum]


def _in_logs(rng, model, truth):
    """A fit of the logs of positive parameters, each of which starts within a factor of 5."""
    return squares(lambda *p: model(*exp(p)), log(truth), log(near(rng, truth, 5.0)))


def absorption(rng):
    """A dose that is absorbed at one rate and cleared at another."""
    t, truth = np.linspace(0.5, 12, 12), near(rng, [1.5, 0.2, 10])
    return _in_logs(rng, lambda a, c, dose: dose * a / (a - c) * (exp(-c * t) - exp(-a * t)), truth)


def two_decays(rng):
    t, truth = np.linspace(0, 10, 25), near(rng, [20, 2, 5, 0.2])
    return _in_logs(rng, lambda a, k, b, q: a * exp(-k * t) + b * exp(-q * t), truth)


def dose_response(rng):
    t, truth = np.geomspace(0.1, 100, 12), near(rng, [50, 4, 1.5])
    return _in_logs(rng, lambda top, half, hill: top / (1 + (half / t) ** hill), truth)


def gaussian_process(rng):
    """Its likelihood, by the logs of its variance, its length and its noise."""
    t = np.linspace(0, 10, 12)
    y = power_of_ten(rng, 0, 2) * (np.sin(t) + 0.1 * rng.normal(size=12))

    def fun(p):
        variance, length, noise = exp(p)
        k = variance * exp(-(((t - t[:, None]) / length) ** 2) / 2) + noise * np.eye(12)
        return (y @ np.linalg.solve(k, y) + log(np.linalg.det(k))) / 2

    return fit(fun, np.zeros(3), None)


IN_LOGS = [absorption, two_decays, dose_response, gaussian_process]


def is_right(case, f):
    return f - case.lowest <= 1e-5 * min(1.0, case.fun(case.x0) - case.lowest) + 1e-12 * case.fun(
        case.x0
    )
