"""Single turns of the methods, on steps that are made up for the purpose."""

import numpy as np
import pytest
from numpy.linalg import norm
from numpy.testing import assert_allclose

from fmcga.methods.directions import rules
from fmcga.methods.directions.beale import Beale
from fmcga.methods.directions.bfgs import Bfgs
from fmcga.methods.directions.opcg import Opcg
from fmcga.methods.directions.scales import Start
from fmcga.methods.directions.steepest import Steepest
from fmcga.methods.directions.step import Step
from fmcga.methods.directions.two_term import TwoTerm
from fmcga.methods.options import Options


def step(d, g_old, g, alpha=0.5, f_old=1.0, f=0.0):
    d, g_old, g = np.array([d, g_old, g], float)
    return Step(alpha, d, f_old, f, g_old, g, g_old @ d, g @ d, None)


def test_mcguire_and_wolfe_solve_both_conditions_and_reverse_an_uphill_direction():
    rng, signs = np.random.default_rng(0), set()
    for _ in range(40):
        first, second = (step(*rng.normal(size=(3, 4))) for _ in range(2))
        beale = Beale(4, Options(form="mcguire-wolfe"))
        beale.restart(first, None)
        basis, changes = np.array([second.d, first.d]), np.array([second.y, first.y])
        d = np.linalg.solve(changes @ basis.T, changes @ second.g) @ basis - second.g
        signs.add(sign := np.sign(-d @ second.g))
        assert_allclose(beale.conjugate(second).d, sign * d)
    assert signs == {1, -1}


@pytest.mark.parametrize(("tilt", "restart"), [(3e-15, "zero denominator"), (3e-14, None)])
def test_mcguire_and_wolfe_restart_when_the_two_conditions_are_one(tilt, restart):
    beale = Beale(2, Options(form="mcguire-wolfe"))
    beale.restart(step([8, 0], [-1, 0], [0, 1]), None)
    assert beale.conjugate(step([16, 16 * tilt], [0, 1], [1, 1])).restart == restart


def test_steepest_descent_first_tries_a_length_of_one_and_then_the_last():
    method = Steepest(2, Options())
    first = method.steepest(np.array([3.0, 4.0]), None)
    second = method.turn(step(first.d, [3, 4], [8, -6], alpha=0.3))
    assert [norm(h.d) * h.trial for h in (first, second)] == pytest.approx([1, 1.5])


@pytest.mark.parametrize(("kappa", "restart"), [(0.59, None), (0.61, "not downhill")])
def test_kappa_bounds_the_cosine_to_minus_g(kappa, restart):
    method = TwoTerm(lambda k: 2.0, 2, Options(kappa=kappa))
    heading = method.steepest(np.array([2.0, 0.0]), None)
    assert method.turn(step(heading.d, [2, 0], [0, 3])).restart == restart  # d = (-4, -3)


@pytest.mark.parametrize(("published", "g_star"), [(False, [0, 6]), (True, [2.5, 2.25])])
def test_what_opcg_predicts(published, g_star):
    method = Opcg(False, False, 2, Options(published=published))
    d = method.steepest(np.array([4.0, 0.0]), None).d
    z, found = method.predictions(step(d, [4, 0], [2, 3], alpha=0.25))  # half of the exact step
    assert_allclose([z, found], [[1, 0], g_star])


def test_hess_inv_outlasts_a_restart_until_the_new_matrix_knows_as_much():
    method, a = Bfgs(2, Options()), np.array([1.0, 50.0])

    def go(count, x):
        heading = method.start(Start(x, 0.0, a * x, 0.0, None, 0), None)
        for _ in range(count):
            taken = step(heading.d, a * x, a * (x + 0.5 * heading.d))
            x, heading = x + taken.s, method.turn(taken)
        return method.fields()["hess_inv"], taken

    informed, _ = go(3, np.ones(2))
    assert_allclose(go(1, np.array([5.0, -1.0]))[0], informed)
    renewed, last = go(2, np.array([5.0, -1.0]))
    assert_allclose(renewed @ last.y, last.s)


@pytest.mark.parametrize(
    ("f", "xi", "kept"),
    [(-4e12, 0.2, True), (-4e12, 0.16, False), (4, -3.99, True), (4, -3.998, False)],
)
def test_the_modified_secant_is_dropped_where_it_is_noise_or_spoils_the_curvature(f, xi, kept):
    # s.y = 4 and s.s = 1, and the slopes cancel in xi.
    k = step([2, 0], [-2, 0], [2, 0], f_old=f + xi / 6, f=f)
    assert rules._secant(k, 1.0) == pytest.approx((xi * kept, 8 + 2 * xi * kept), abs=0.01)
