"""The caller's function and data are freed when `minimize` returns, without the collector."""

import copy
import dataclasses
import gc
import weakref

import numpy as np
import pytest

from fmcga import available_methods, minimize


@pytest.fixture(autouse=True)
def without_the_collector():
    gc.disable()
    yield
    gc.enable()


def bowl(x, data):
    return ((x - data) ** 4).sum() / 10 + x @ x + x[0] * x[1] / 3


def walled(x, data):
    try:
        return [-x[0]][int(x[0] > 0.5)]
    except IndexError as error:  # whose traceback leads to the frames of the run
        raise OverflowError from error


def status_of_a_run_that_frees_all(function, method, jac=None, **options):
    def fun(x, data):
        return function(x, data)

    data = np.arange(3.0)
    references = weakref.ref(fun), weakref.ref(data)
    result = minimize(fun, np.zeros(3), (data,), method, jac, options=options)
    del fun, data
    assert [reference() for reference in references] == [None, None]
    return result.status


@pytest.mark.parametrize("jac", [None, "3-point", "cs"])
def test_after_a_success(jac):
    for method in available_methods():
        assert status_of_a_run_that_frees_all(bowl, method, jac, gtol=1e-3) == 0


def test_in_the_middle_of_a_cycle():
    for method in available_methods():
        assert status_of_a_run_that_frees_all(bowl, method, maxiter=1) == 1


@pytest.mark.parametrize("method", [None, "fmcga"])
def test_after_a_failure(method):
    assert status_of_a_run_that_frees_all(bowl, method, maxfev=20) == 4
    assert status_of_a_run_that_frees_all(lambda x, data: -x.sum(), method) == 6
    assert status_of_a_run_that_frees_all(walled, method) in (2, 3)


def test_a_rule_may_keep_its_steps_and_copy_them_afterwards():
    steps = []
    assert status_of_a_run_that_frees_all(bowl, lambda k: steps.append(k) or k.gy / k.dy) == 0
    assert steps
    for step, twin in zip(steps, copy.deepcopy(steps), strict=True):
        assert twin.sy == step.sy and twin.g is not step.g
        assert dataclasses.asdict(step)["f"] == step.f  # as pandas reads it
