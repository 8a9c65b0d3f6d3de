"""Through SciPy's own drivers."""

import inspect
from functools import partial

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.optimize import rosen, rosen_der
from support import spy

from fmcga import minimize, scipy_method

SCIPY = tuple(map(int, scipy.__version__.split(".")[:2]))
X0 = np.array([-1.2, 1.0, 0.5])
each_method = pytest.mark.parametrize("name", [None, "fmcga", "hz"])


def two_wells(x):
    """The deeper is near (-1, 0)."""
    return (x[0] ** 2 - 1) ** 2 + 0.3 * x[0] + x[1] ** 2


LOWEST = [np.roots([4, 0, -4, 0.3]).min(), 0]


def test_a_call_written_for_scipy_moves_over():
    options = {"gtol": 1e-7, "norm": 2, "maxiter": 500, "c1": 1e-4, "c2": 0.4, "return_all": True}
    theirs, ours = (
        call(rosen, X0, method="CG", jac=rosen_der, options=options)
        for call in (optimize.minimize, minimize)
    )
    assert set(ours) == {*theirs, "method", "uncounted"}
    assert (ours.status, ours.message) == (0, theirs.message)
    assert_allclose(ours.x, theirs.x, atol=1e-6)


@each_method
@pytest.mark.parametrize("jac", [rosen_der, True, None, "3-point"])
def test_minimize(name, jac):
    fun = (lambda x: (rosen(x), rosen_der(x))) if jac is True else rosen
    x0, seen = X0.astype(np.float32), []
    x0.flags.writeable = False
    result = optimize.minimize(fun, x0, method=scipy_method(name), jac=jac, callback=seen.append)
    assert result.success and len(seen) == result.nit
    assert_allclose(result.x, 1, atol=1e-4)


def test_tol_options_and_stop():
    def stop(intermediate_result):
        raise StopIteration

    def run(**extras):
        return optimize.minimize(rosen, X0, method=scipy_method(), jac=rosen_der, **extras)

    assert np.abs(run(tol=1e-11).jac).max() <= 1e-11 < np.abs(run(tol=1e-1).jac).max()
    assert run(options={"maxiter": 3}).nit == 3
    assert run(callback=stop).status == 99


@pytest.mark.parametrize(
    "extra", [{"bounds": [(0, 1)] * 3}, {"constraints": {"type": "eq", "fun": np.sum}}]
)
def test_bounds_and_constraints_are_refused(extra):
    for call in minimize, partial(optimize.minimize, method=scipy_method()):
        with pytest.raises(ValueError, match=next(iter(extra))):
            call(rosen, X0, **extra)


@pytest.mark.parametrize("bounds", [None, [(None, None)] * 3, optimize.Bounds()])
def test_the_arguments_stand_in_scipys_order(bounds):
    ours, theirs = (inspect.signature(f).parameters.values() for f in (minimize, optimize.minimize))
    assert [(p.name, p.kind, p.default) for p in ours] == [
        (p.name, p.kind, p.default) for p in theirs
    ]
    assert minimize(rosen, X0, (), "CG", rosen_der, None, None, bounds, [], 1e-8, None, {}).success


@pytest.mark.parametrize("name", ["hess", "hessp"])
def test_an_unused_hessian_gets_scipys_warning(name):
    for call in minimize, optimize.minimize:
        with pytest.warns(RuntimeWarning, match=rf"does not use Hessian.* \({name}\)"):
            assert call(rosen, X0, method="CG", jac=rosen_der, **{name: pytest.fail}).success


def test_hessp_reaches_a_method_that_uses_it():
    calls = []
    hessp = spy(optimize.rosen_hess_prod, calls)
    assert optimize.minimize(rosen, X0, (), scipy_method("daniel"), rosen_der, hessp=hessp).success
    assert calls


def test_any_c1_that_scipy_takes():
    assert minimize(rosen, X0, method="CG", jac=rosen_der, options={"c1": 0.39}).success


def test_jac_true_is_counted_truly():
    calls = []
    both = spy(lambda x: (rosen(x), rosen_der(x)), calls)
    through = optimize.minimize(both, X0, method=scipy_method(), jac=True)
    assert len(calls) == through.nfev == minimize(both, X0, jac=True).nfev


def test_no_gradient_costs_less_than_in_scipy():
    theirs = optimize.minimize(rosen, [-1.2, 1], method="CG").nfev
    assert all(minimize(rosen, [-1.2, 1], method=method).nfev <= theirs for method in (None, "CG"))


@pytest.mark.parametrize("finish", [scipy_method(), minimize])
def test_the_finish_of_brute(finish):
    assert_allclose(optimize.brute(two_wells, [(-3, 3)] * 2, finish=finish), LOWEST, atol=1e-4)


@pytest.mark.skipif(SCIPY < (1, 17), reason="polish takes a function from SciPy 1.17 on")
def test_the_polish_of_differential_evolution():
    def polish(fun, x0, bounds, **rest):
        return optimize.minimize(fun, x0, method=scipy_method(), **rest)

    evolve = partial(optimize.differential_evolution, maxiter=9, polish=polish, rng=1)
    assert_allclose(evolve(two_wells, [(-3, 3)] * 2).x, LOWEST, atol=1e-4)
    with pytest.raises(ValueError, match="constraints"):
        evolve(two_wells, [(-3, 3)] * 2, constraints=optimize.LinearConstraint([1, 1], 0))


def test_shgo_passes_on_its_gradient_and_its_constraints():
    calls, box = [], [(-2, 2)] * 2
    local = {"method": scipy_method(), "jac": spy(rosen_der, calls)}
    assert optimize.shgo(rosen, box, minimizer_kwargs=dict(local)).fun < 1e-9 and calls
    with pytest.raises(ValueError, match="constraints are not supported"):
        optimize.shgo(rosen, box, (), {"type": "ineq", "fun": np.sum}, minimizer_kwargs=local)


def test_a_caller_that_would_pick_a_method_by_our_name_is_told_what_works():
    with pytest.raises(TypeError, match="scalar_minimize"):
        scipy_method().lower().startswith("leastsq")  # as lmfit.minimize does


def test_an_unknown_option_gets_scipys_warning():
    for call in minimize, optimize.minimize:
        with pytest.warns(optimize.OptimizeWarning, match="nonesuch"):
            call(rosen, X0, method="CG", jac=rosen_der, options={"nonesuch": 1})


@each_method
def test_global_drivers(name):
    local, box = {"method": scipy_method(name)}, [(-3, 3)] * 2
    results = [
        optimize.basinhopping(two_wells, [1, 1], 20, stepsize=2, minimizer_kwargs=local, seed=1),
        optimize.dual_annealing(two_wells, box, maxiter=20, minimizer_kwargs=dict(local), seed=1),
        optimize.shgo(two_wells, box, minimizer_kwargs=dict(local)),
    ]
    for result in results:
        assert_allclose(result.x, LOWEST, atol=1e-4)
