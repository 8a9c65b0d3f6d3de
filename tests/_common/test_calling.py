"""A gradient of the wrong form is named, and a user's own error is left as it is."""

from collections import deque

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import legacy, port

from fmcga import check_gradient, minimize
from fmcga.problems import Problem
from fmcga.study import compare, listing

X0 = [1.0, 2.0]


def fun(x):
    return (x**4).sum() + x @ x


def jac(x):
    return 4 * x**3 + 2 * x


def check_legacy(jac):
    return check_gradient(lambda n, m, x, gd: fun(x), lambda n, m, x, gd, g: jac(x), X0, m=0)


CALLERS = {
    "minimize": ("jac", lambda jac: minimize(fun, X0, jac=jac)),
    "minimize by the port": ("jac", lambda jac: minimize(fun, X0, (), "fmcga", jac)),
    "check_gradient": ("jac", lambda jac: check_gradient(fun, jac, X0)),
    "listing": ("jac", lambda jac: listing(Problem("p", fun, jac, X0))),
    "plot": ("jac", lambda jac: compare("hs", Problem("p", fun, jac, X0), plot=Figure())),
    "pair": ("fun (with jac=True)", lambda jac: minimize(lambda x: (fun(x), jac(x)), X0, jac=True)),
    "fmcg1": ("grad", lambda jac: port(fun, jac, X0)),
    "cdc170": ("grad", lambda jac: port(fun, jac, X0, arithmetic="cdc170")),
    "check_gradient with m": ("grad", check_legacy),
}
RAGGED = {
    "pair": lambda x: (fun(x), jac(x)),
    "list": lambda x: [x[0], [x[1]]],
    "deque": lambda x: deque([x[:1], x[1]]),
    "layers": lambda x: [np.ones((1, 2)), np.ones(1)],
}


@pytest.mark.parametrize("form", RAGGED)
@pytest.mark.parametrize("caller", CALLERS)
def test_a_gradient_of_the_wrong_form_is_named(caller, form):
    name, call = CALLERS[caller]
    with pytest.raises(ValueError) as caught:
        call(RAGGED[form])
    words = str(caught.value)
    assert words.startswith(f"{name} must return one vector of n = 2 real numbers, got ")
    assert words.endswith("as fun, with jac=True") == (name == "jac")
    assert ("fill g" in words) == (name == "grad")


def test_it_is_named_after_the_start_too():
    def grad(n, m, x, gd, g):
        return jac(x) if x[0] == 1 else (fun(x), jac(x))

    with pytest.raises(ValueError, match="grad must return"):
        legacy(lambda n, m, x, gd: fun(x), grad, X0, 0)


@pytest.mark.parametrize("stop", ["gmax", "report"])
def test_a_jac_that_returns_nothing_does_not_end_a_comparison(stop):
    first, second = compare("fmcga", [Problem("p", fun, lambda x: None, X0), "exp2"], stop=stop)
    assert first["outcome"].endswith("jac must return real numbers, got None")
    assert second["outcome"] == "solved"


class Lazy:
    """An array that is computed only when NumPy asks for it, and then fails."""

    def __init__(self, words):
        self.error, self.asked = ValueError(words), 0

    def __array__(self, dtype=None, copy=None):
        self.asked += 1
        raise self.error


@pytest.mark.parametrize(
    ("words", "in_list"), [("mine", False), ("mine", True), ("my inhomogeneous shape", False)]
)
@pytest.mark.parametrize("caller", [caller for caller in CALLERS if caller != "plot"])
def test_an_error_of_the_users_own_object_keeps_its_words(caller, words, in_list):
    lazy = Lazy(words)
    with pytest.raises(ValueError) as caught:
        CALLERS[caller][1](lambda x: [1.0, lazy] if in_list else lazy)
    assert caught.value is lazy.error and lazy.asked == 1


@pytest.mark.parametrize("caller", ["minimize", "pair", "fmcg1"])
def test_a_numerical_error_of_that_object_only_shortens_the_step(caller):
    lazy = Lazy("math domain error")
    ending = CALLERS[caller][1](lambda x: jac(x) if lazy.asked or x[0] > 0.9 else lazy)
    x = ending[1] if caller == "fmcg1" else ending.x
    assert lazy.asked == 1 and abs(x).max() < 1e-4
