"""jac is called only where fun was called last, in every method and under every limit."""

import math

import hard
import numpy as np
import pytest
from hard import Case
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from support import Sharing, solve, spy

from fmcga import available_methods, check_gradient, scipy_method
from fmcga._common.reasons import Stop
from fmcga.methods.engine.objective import Objective
from fmcga.methods.engine.run import Minimization
from fmcga.methods.options import Options
from fmcga.methods.searches import SEARCHES
from fmcga.problems import get_problem

NONDIA, WOOD = get_problem("nondia"), get_problem("wood", 4)
KINDS = [None, "lbfgs", "CG", "fmcga", "opcg2", "daniel", "ascalcg"]
each_kind = pytest.mark.parametrize("method", KINDS)
A, B, C = np.array([[1.0], [2.0], [3.0]])


def solve_sharing(case, method, **options):
    """Run under the spy, and check the counts and the gradient of the result."""
    pair = Sharing(case)
    result = solve(pair, method, **options)
    assert (result.nfev, result.njev) == (pair.nf, pair.ng)
    assert_array_equal(result.jac, case.jac(result.x))
    return result


@pytest.mark.parametrize("method", available_methods())
def test_every_method(method):
    for case in NONDIA, WOOD:
        solve_sharing(case, method, maxiter=25)


@pytest.mark.parametrize("accelerate", [False, True])
@pytest.mark.parametrize("search", SEARCHES)
def test_every_search(search, accelerate):
    for case in NONDIA, hard.KINK:
        solve_sharing(case, "hs", line_search=search, accelerate=accelerate, maxiter=25)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # the cases' own
@each_kind
def test_hard_inputs_whose_gradient_is_doubted(method):
    statuses = {solve_sharing(case, method, maxiter=40).status for case in hard.EVERY.values()}
    assert statuses >= {0, 6, 7}


@each_kind
def test_through_scipy(method):
    pair = Sharing(WOOD)
    result = optimize.minimize(pair.fun, pair.x0, jac=pair.jac, method=scipy_method(method))
    assert result.success and result.nfev == pair.nf


def test_check_gradient():
    pair = Sharing(WOOD)
    assert check_gradient(pair.fun, pair.jac, [0.3, 0.7, 1.6, -0.4])


def test_a_listener_may_call_fun_elsewhere():
    pair = Sharing(Case(lambda x: x @ x, lambda x: 2 * x, A))
    objective = Objective(pair.fun, pair.jac, (), Options())
    run = Minimization(objective, A, Options(), [lambda record: pair.fun(C)])
    objective.value(B)
    run.count(1.0, "steepest", None, [], -1.0)
    assert objective.gradient(B)[0] == 4


@each_kind
@pytest.mark.parametrize("case", [NONDIA, hard.WRONG_GRADIENT], ids=["nondia", "wrong"])
def test_maxfev_is_hard_and_costs_one_call_at_most(case, method):
    for limit in range(1, 40):
        result = solve_sharing(case, method, maxfev=limit)
        assert result.nfev <= limit and (result.status != 4 or result.nfev >= limit - 1)


@each_kind
def test_maxtime_refuses_no_repeat(method, monkeypatch):
    calls = []  # each takes a second
    monkeypatch.setattr("time.perf_counter", lambda: len(calls))
    case = Case(spy(NONDIA.fun, calls), NONDIA.jac, NONDIA.x0)
    for limit in range(25):
        assert solve_sharing(case, method, maxtime=limit).status == 5


@pytest.mark.parametrize("method", ["fmcga", "daniel"])
def test_every_call_but_the_start_and_the_trials_is_uncounted(method):
    result = solve_sharing(NONDIA, method, history=True, gtol=1e-4)
    trials, last = sum(len(record.trials) for record in result.history), result.history[-1]
    assert last.nf - last.uncounted == 1 + trials and last.uncounted == result.uncounted > 0


def objective_of_a_square(**options):
    calls = []
    fun, jac = spy(lambda x: x @ x, calls), lambda x: 2 * x
    return Objective(fun, jac, (), Options(**options)), calls


def test_fun_is_repeated_only_where_it_was_not_called_last():
    objective, calls = objective_of_a_square()
    objective.value(C), objective.value(B), objective.gradient(B.copy())
    assert objective.uncounted == 0
    objective.value(C), objective.peek(A.copy()), objective.gradient(C)
    assert np.ravel(calls).tolist() == [3, 2, 3, 1, 3]
    assert (objective.nfev, objective.njev, objective.uncounted) == (5, 2, 1)


def test_each_call_of_jac_has_a_call_of_fun_to_itself():
    objective, calls = objective_of_a_square()
    objective.value(A), objective.value(B), objective.gradient(B), objective.gradient(B)
    assert np.ravel(calls).tolist() == [1, 2, 2]


def test_a_repeat_is_no_candidate_for_the_lowest_point():
    objective, _ = objective_of_a_square()
    objective.value(B), objective.gradient(A)
    assert objective.best_f == 4


def test_the_last_call_is_kept_for_the_gradient_of_the_lowest_point():
    objective, _ = objective_of_a_square(maxfev=3)
    objective.value(A), objective.value(B)
    for refused in objective.value, objective.peek, objective.gradient:
        with pytest.raises(Stop):
            refused(C)
    assert (objective.gradient(A)[0], objective.nfev) == (2, 3)


def test_it_is_free_once_that_gradient_is_known():
    objective, _ = objective_of_a_square(maxfev=2)
    objective.value(A), objective.gradient(A), objective.value(B)
    assert (objective.gradient(A)[0], objective.nfev, objective.njev) == (2, 2, 1)


@pytest.mark.parametrize(
    "no_value", [lambda: math.inf, lambda: -math.inf, lambda: math.nan, lambda: math.log(-1)]
)
def test_jac_is_not_called_where_a_repeat_finds_no_value(no_value):
    objective = Objective(lambda x: no_value(), lambda x: pytest.fail("jac"), (), Options())
    assert np.isnan(objective.gradient(A)).all() and (objective.nfev, objective.njev) == (1, 0)


@each_kind
@pytest.mark.parametrize("jac", [True, None, "3-point", "cs"])
def test_no_other_kind_of_gradient_has_repeats_or_a_call_in_hand(jac, method):
    fun = (lambda x: (hard.bowl(x), hard.bowl_jac(x))) if jac is True else hard.bowl
    assert solve(Case(fun, jac, hard.ZERO), method, gtol=1e-3).uncounted == 0
    for limit in range(1, 8):
        assert solve(Case(fun, jac, hard.ZERO), method, maxfev=limit).nfev == limit


class Control:
    """Steer y' = u - y^3 from 0 to 1 in Euler steps. The gradient comes from the adjoint."""

    STEP, WEIGHT = 0.25, 50.0
    x0 = np.zeros(8)

    def fun(self, u):
        self.tape = [0.0]
        for push in u:
            y = self.tape[-1]
            self.tape.append(y + self.STEP * (push - y**3))
        return self.WEIGHT * (self.tape[-1] - 1) ** 2 + u @ u

    def jac(self, u):
        g, adjoint = 2 * u, 2 * self.WEIGHT * (self.tape.pop() - 1)
        for i in reversed(range(len(u))):
            g[i] += self.STEP * adjoint
            adjoint *= 1 - 3 * self.STEP * self.tape.pop() ** 2
        return g


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # y overflows at a far trial
@each_kind
def test_an_adjoint_code_runs_as_its_twin_without_state(method):
    def jac(u):
        own = Control()
        own.fun(u)
        return own.jac(u)

    taped, twin = (
        solve(case, method, gtol=1e-4, return_all=True)
        for case in (Control(), Case(lambda u: Control().fun(u), jac, Control.x0))
    )
    assert taped.success and (taped.nfev, taped.njev) == (twin.nfev, twin.njev)
    assert_array_equal(taped.allvecs, twin.allvecs)
    assert_allclose(optimize.approx_fprime(taped.x, Control().fun), 0, atol=1e-3)
