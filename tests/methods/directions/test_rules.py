"""Single steps worked by hand from the published formulas, and identities between the rules."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fmcga.methods.directions.memoryless import bfgs
from fmcga.methods.directions.step import Step
from fmcga.methods.options import Options
from fmcga.methods.table import METHODS

G, D = np.array([2.0, -1, 1]), np.array([-3.0, 1, -2])
A, B = np.array([1.0, 2, -1]), np.array([1.0, 0, 0])  # two new gradients

BETAS = {
    "hs ccomb": (0.7, -1 / 6),
    "fr tas frcg": (1, 1 / 6),
    "prp": (7 / 6, -1 / 6),
    "prp+": (7 / 6, 0),
    "cd": (2 / 3, 1 / 9),
    "ls": (7 / 9, -1 / 9),
    "dy": (0.6, 1 / 6),
    "dl ndomb hybrid perry": (0.65, 1 / 12),
    "dl+": (0.65, 0.25),
    "cgsd": (0.53, None),
    "hdy": (0.6, -3 / 22),
    "hdyz": (0.6, 0),
    "gn": (1, -1 / 6),
    "hus": (1, 0),
    "ls-cd": (2 / 3, 0),
    "bm": (0.44, 1 / 18),
    "bm+": (0.44, 0.25),
    "sprp": (49 / 120, -7 / 72),
    "sfr": (0.35, 7 / 72),
    "shs": (0.49, -7 / 36),
    "daniel": (7 / 23, -3 / 23),
    "aprp": (7 / 12, -1 / 24),
    "acga": (0.63, -0.25),
    "acga+": (0.63, 0),
    "hybridm": (0.6, 1 / 12),
    "hz": (0.42, 1 / 3),
    "yt": (97 / 224, 1 / 12),
    "yt+ acgmsec": (97 / 224, 0.25),
    "acghes": (6 / 23, 0),
    "fam1": (0.75, 1 / 6),
    "fam2": (0.8125, 0),
    "fam3": (0.78, 0),
}
THETAS = dict.fromkeys(["bm", "bm+", "sprp", "sfr", "shs"], (0.7, 7 / 6)) | {"cgsd": (6 / 7, None)}


def step_to(g, g_old=G, d=D, alpha=0.5, f=0.5):
    return Step(alpha, d, 3.0, f, g_old, g, g_old @ d, g @ d, lambda v: [1, 2, 3] * v, 2.0)


def directions(key, **options):
    """The method's source of directions, as the table makes it."""
    method = METHODS[key]
    return method.solve.args[0](3, Options(**{**method.defaults, **options}))


def beta(key, step, **options):
    return directions(key, **options).rule(step)


@pytest.mark.parametrize(("key", "keys"), [(key, keys) for keys in BETAS for key in keys.split()])
@pytest.mark.parametrize("case", [0, 1])
def test_single_step(key, keys, case):
    expected, theta = BETAS[keys][case], THETAS.get(key, (1, 1))[case]
    answer = beta(key, step_to([A, B][case]))
    if expected is None:
        assert np.isnan(answer[1])
    else:
        assert_allclose(answer if key in THETAS else (answer, 1), (expected, theta), atol=1e-15)


def test_every_beta_rule_has_a_single_step_value():
    assert {key for key, m in METHODS.items() if "kappa" in m.defaults and "opcg" not in key} == {
        key for keys in BETAS for key in keys.split()
    }


def test_memoryless_directions():
    step = step_to(A)
    assert_allclose(directions("conmin").restart(step, None).d, np.array([-59, -32, -1]) / 70)
    assert_allclose(directions("scalcg").restart(step, None).d, [-1.796, -0.848, -0.124])
    p, q = np.array([1.0, 0, 1]), np.array([2.0, 1, 1])
    standard = bfgs(0.5, [(p, q, p @ q), (step.s, step.y, step.sy)], -A)
    assert_allclose(standard, np.array([-337, -141, 32]) / 300)


@pytest.mark.parametrize(
    ("key", "options", "twin"),
    [
        ("dl", {"t": 1}, "perry"),
        ("dl", {"t": 0}, "hs"),
        ("yt", {"rho": 0}, "dl"),
        ("yt+", {"rho": 0}, "dl+"),
        ("hybridm", {"rho": 0}, "hybrid"),
        ("acgmsec", {"rho": 0}, "dl+"),
        ("fam1", {"lam": 1}, "fr"),
        ("fam1", {"lam": 0}, "dy"),
        ("fam2", {"mu": 1}, "fam1"),
        ("fam2", {"mu": 0, "lam": 1}, "prp"),
        ("fam2", {"mu": 0, "lam": 0}, "hs"),
        ("fam3", {"mu": 1, "lam": 0, "om": 0}, "fr"),
        ("fam3", {"mu": 1, "lam": 1, "om": 0}, "dy"),
        ("fam3", {"mu": 1, "lam": 0, "om": 1}, "cd"),
        ("fam3", {"mu": 0, "lam": 0, "om": 0}, "prp"),
        ("fam3", {"mu": 0, "lam": 1, "om": 0}, "hs"),
        ("fam3", {"mu": 0, "lam": 0, "om": 1}, "ls"),
        ("fam3", {"lam": 0.5, "om": 0}, "fam2"),
    ],
)
def test_identity(key, options, twin):
    for step in random_steps():
        assert beta(key, step, **options) == pytest.approx(beta(twin, step))


@pytest.mark.parametrize(
    "pair",
    ["prp prp+", "dl dl+", "hdy hdyz", "gn hus", "gn tas", "bm bm+", "acga acga+", "acgmsec yt"],
)
def test_rules_that_differ_only_where_powell_restarts(pair):
    one, other = pair.split()
    apart = [k for k in random_steps() if not np.allclose(beta(one, k), beta(other, k))]
    assert apart and all(k.fails_powell() for k in apart)


def test_guaranteed_descent():
    for k in random_steps():
        assert -k.gg + beta("hz", k) * k.gd <= -7 / 8 * k.gg + 1e-12
        b, theta = beta("cgsd", k)
        assert k.gy <= 0 or -theta * k.gg + b * k.gd <= -0.75 * theta * k.gg + 1e-12


def test_published_form_multiplies_prp_by_the_step():
    assert beta("ccomb", step_to(A), published=True) == pytest.approx(0.6)  # of 7/12, 0.7, 0.6
    assert beta("ndomb", step_to(A), published=True) == pytest.approx(0.6)  # of 7/12, 0.65, 0.6


def random_steps():
    rng = np.random.default_rng(0)
    steps = [
        step_to(*rng.normal(size=(3, 3)), alpha=rng.uniform(0.1, 2), f=rng.uniform(0, 3))
        for _ in range(600)
    ]
    return [k for k in steps if k.gd_old < 0 < k.dy]


def test_the_lower_bound_of_hz():
    # The unbounded beta is below -1000 in each case, and the bound is -1/(|d| min(0.01, |g0|)).
    for size, bound in (1.0, -100.0), (0.004, -250.0):
        g_old, d = np.array([size, 0, 0]), np.array([-1.0, 0, 0])
        assert beta("hz", step_to(np.array([-9 * size, 1e3, 0]), g_old, d)) == pytest.approx(bound)
