"""Through SciPy's own drivers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.optimize import rosen, rosen_der

from fmcga import minimize, scipy_method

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
    assert (set(ours), ours.status, ours.message) == (set(theirs), 0, theirs.message)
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
    with pytest.raises(ValueError, match=next(iter(extra))):
        optimize.minimize(rosen, X0, method=scipy_method(), **extra)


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
