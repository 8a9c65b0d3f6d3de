"""Kinds of input that trip gradient minimizers, for every method to face."""

from collections import namedtuple

import numpy as np

K = np.array([2.0, 9.0, 40.0, 150.0])
C = np.array([1.0, -2.0, 0.5, 3.0])
ZERO = np.zeros(4)
RATES = np.array([40.0, 900.0])

Case = namedtuple("Case", "fun jac x0 gtol minimizer", defaults=(1e-6, None))


def bowl(x):
    return np.sum(K * (x - C) ** 2 / 2 + (x - C) ** 4)


def bowl_jac(x):
    return K * (x - C) + 4 * (x - C) ** 3


def shifted(constant):
    return Case(lambda x: bowl(x) + constant, bowl_jac, ZERO, minimizer=C)


def scaled(factor):
    return Case(lambda x: factor * bowl(x), lambda x: factor * bowl_jac(x), ZERO, 1e-6 * factor, C)


def quiet(function):
    """Silence the test function, so that any warning left is the package's own."""

    def silent(x):
        with np.errstate(all="ignore"):
            return function(x)

    return silent


def wall(start):
    return Case(
        quiet(lambda x: np.exp(-4 * x[0]) + 2 * x[0]),
        quiet(lambda x: 2 - 4 * np.exp(-4 * x)),
        [start],
        minimizer=[np.log(2) / 4],
    )


SOLVABLE = {
    "plain": shifted(0.0),
    "inf outside": Case(
        lambda x: np.sum(RATES * x - np.log(x)) if (x > 0).all() else np.inf,
        lambda x: RATES - 1 / x,
        [5.0, 2.0],
        minimizer=1 / RATES,
    ),
    "nan outside": Case(
        quiet(lambda x: np.sum(x * np.log(x) + 3 * x)),
        quiet(lambda x: np.log(x) + 4),
        [3.0, 6.0],
        minimizer=[np.exp(-4)] * 2,
    ),
    "plus 1e6": shifted(1e6),
    "plus 1e12": shifted(1e12),
    "plus 1e20": shifted(1e20),
    "zero at start": shifted(-bowl(ZERO)),
    "negative": shifted(-1000.0),
    "times 1e-30": scaled(1e-30),
    "times 1e20": scaled(1e20),
    "huber": Case(
        lambda x: np.sum(np.where(abs(x) <= 1, x * x / 2, abs(x) - 0.5)),
        lambda x: np.clip(x, -1, 1),
        [8e6, -3.5e6],
        minimizer=[0, 0],
    ),
    "wall": wall(-3.0),
}
UNBOUNDED = {
    "trough": Case(quiet(lambda x: x[0] ** 2 - 2 * x[1]), lambda x: [2 * x[0], -2.0], [1.0, 1.0]),
    "dome": Case(quiet(lambda x: -x @ x), lambda x: -2 * x, [1.0, 2.0]),
    "slope": Case(lambda x: x.sum(), np.ones_like, [0.0, 0.0]),
}
NON_FINITE_START = {
    "nan f": Case(lambda x: np.nan, np.zeros_like, ZERO),
    "inf f": Case(lambda x: np.inf, np.zeros_like, ZERO),
    "nan g": Case(bowl, lambda x: np.array([0, np.nan, 0, 0]), ZERO),
    "inf g": Case(bowl, lambda x: np.array([0, np.inf, 0, 0]), ZERO),
}
KINK = Case(lambda x: max(3 * (x[0] - 2), 2 - x[0]), lambda x: np.where(x > 2, 3.0, -1.0), [4.7])
WRONG_GRADIENT = Case(quiet(bowl), lambda x: -bowl_jac(x), ZERO)
EVERY = {
    **SOLVABLE,
    **UNBOUNDED,
    "kink": KINK,
    "wrong gradient": WRONG_GRADIENT,
    "times 1e-200": scaled(1e-200),
    "times 1e200": scaled(1e200),
    "single precision": Case(lambda x: np.float32(min(bowl(x), 1e38)), bowl_jac, ZERO),
    "minus inf outside": Case(lambda x: x[0] if x[0] > 0 else -np.inf, np.ones_like, [1.0]),
    "nan gradient later": Case(bowl, lambda x: bowl_jac(x) if x[3] < 2 else x * np.nan, ZERO),
}


def assert_honest(case, x, f, success):
    """No false success, and no point worse than the start."""
    assert np.isfinite(x).all()
    assert f == case.fun(x) <= case.fun(np.array(case.x0, float))
    assert not success or np.abs(case.jac(x)).max() <= case.gtol
