"""A value or a gradient of the wrong form is named, and a user's own error is left as it is."""

import contextvars
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from support import legacy, port

from fmcga import check_gradient, minimize
from fmcga.problems import Problem
from fmcga.study import compare, listing, trace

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
    "listing of a pair": (
        "fun (with jac=True)",
        lambda jac: listing(Problem("p", lambda x: (fun(x), jac(x)), True, X0)),
    ),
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


@pytest.mark.parametrize(
    ("gradient", "words"),
    [
        (lambda x: jac(x) + 1j, "must return real numbers, got the complex"),
        (lambda x: ["1", "2"], "must return real numbers, got ['1', '2']"),
        (lambda x: dict(enumerate(jac(x))), "must return an array or list of n = 2 real numbers"),
        (lambda x: (v for v in jac(x)), "must return an array or list of n = 2 real numbers"),
        (lambda x: [1.0, 2.0, 3.0], "returned 3 components, but x has 2"),
    ],
)
@pytest.mark.parametrize("caller", [c for c in CALLERS if CALLERS[c][0] != "grad"])
def test_a_gradient_without_n_real_numbers_is_blamed_on_its_own_function(caller, gradient, words):
    name, call = CALLERS[caller]
    with pytest.raises((TypeError, ValueError)) as caught:
        call(gradient)
    assert str(caught.value).startswith(f"{name} {words}")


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


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array, sparse.dok_array])
@pytest.mark.parametrize("caller", CALLERS)
def test_a_sparse_gradient_is_to_be_made_dense(caller, kind):
    name, call = CALLERS[caller]
    with pytest.raises(ValueError) as caught:
        call(lambda x: kind(np.array([jac(x)], float)))
    assert str(caught.value).startswith(f"{name} returned a sparse array; make it dense")


def test_a_sparse_type_that_numpy_can_convert_is_taken():
    class Convertible(sparse.csr_matrix):
        def __array__(self, dtype=None, copy=None):
            return self.toarray()

    assert minimize(fun, X0, jac=lambda x: Convertible(jac(x)[None])).success


def test_a_grad_that_fills_g_may_return_a_sparse_matrix_beside_it():
    def grad(n, m, x, gd, g):
        g[:] = jac(x)
        return sparse.eye(n)

    assert legacy(lambda n, m, x, gd: fun(x), grad, X0, 0)[0] == 0


READERS = {
    "minimize": ("fun(x, *args)", lambda f: minimize(f, X0, jac=jac)),
    "pair": ("fun(x, *args)[0]", lambda f: minimize(lambda x: (f(x), jac(x)), X0, jac=True)),
    "check_gradient": ("fun(x, *args)", lambda f: check_gradient(f, jac, X0)),
    "fmcg1": ("funct(n, m, x, gd) -> float", lambda f: port(f, jac, X0)),
    "listing": ("fun(x)", lambda f: listing(Problem("p", f, jac, X0))),
    "differences": ("fun(x)", lambda f: listing(Problem("p", f, None, X0))),
    "trace": ("fun(x)", lambda f: trace(Problem("p", f, jac, X0))),
    "f_min": ("fun(x)", lambda f: Problem("p", f, jac, X0, [0, 0]).f_min),
}


@pytest.mark.parametrize(
    "returned", [{"f": 1.0}, {1.0}, object(), iter([1.0]), fun, [None], deque([1.0, X0])]
)
@pytest.mark.parametrize("reader", READERS)
def test_a_value_that_is_no_number_is_named(reader, returned):
    form, call = READERS[reader]
    with pytest.raises(TypeError) as caught:
        call(lambda x: returned)
    assert str(caught.value).startswith(f"expected one real number from {form}, got ")


@pytest.mark.parametrize("reader", READERS)
def test_an_error_in_the_users_own_conversion_keeps_its_words(reader):
    class Symbol:
        def __float__(self):
            raise TypeError("mine")

    with pytest.raises(TypeError, match=r"^mine$"):
        READERS[reader][1](lambda x: Symbol())


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize(
    "wrap", [lambda f: np.array([f]), lambda f: np.array([[f]]), lambda f: [f], Decimal, Fraction]
)
def test_what_a_run_takes_as_a_value_is_read_everywhere(wrap, paired):
    def value(x):
        return wrap(fun(x) + 3)

    parts = (lambda x: (value(x), jac(x)), True) if paired else (value, jac)
    problem, figure = Problem("p", *parts, X0, [0, 0]), Figure()
    assert problem.f_min == 3 and listing(problem, plot=figure) == 0
    assert figure.axes[0].lines[0].get_ydata()[0] == fun(np.array(X0))


def test_a_complex_number_in_an_array_of_objects_only_shortens_the_step():
    def value(x):
        return np.array([10 * (float(x[0]) ** 1.5 - 0.3 * x[0].item()) + 50], object)

    flag, x = port(value, lambda x: 15 * x**0.5 - 3, [1.0], eps=1e-5)
    assert flag == 0 and x == pytest.approx(0.04, abs=1e-6)


ENTRIES = {
    "minimize": lambda fun, jac: minimize(fun, X0, jac=jac).success,
    "minimize by the port": lambda fun, jac: minimize(fun, X0, (), "fmcga", jac).success,
    "fmcg1": lambda fun, jac: port(fun, jac, X0)[0] == 0,
    "check_gradient": lambda fun, jac: check_gradient(fun, jac, X0),
    "listing": lambda fun, jac: listing(Problem("p", fun, jac, X0)) == 0,
}


@pytest.mark.parametrize("entry", ENTRIES)
def test_the_functions_run_in_the_callers_context(entry):
    last = contextvars.ContextVar("last")

    def leaving(x):
        last.set(x.copy())
        return fun(x)

    context = contextvars.Context()
    assert context.run(ENTRIES[entry], leaving, lambda x: jac(last.get()))
    assert last in context


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES if entry != "listing"])
def test_the_callers_numpy_settings_hold_inside_each_function(entry):
    seen = []

    def noting(function):
        return lambda x: seen.append(np.geterr()) or function(x)

    with np.errstate(divide="raise", over="warn", under="ignore", invalid="print"):
        settings = np.geterr()
        assert ENTRIES[entry](noting(fun), noting(jac)) and np.geterr() == settings
    assert seen and all(inside == settings for inside in seen)


def test_a_callable_object_need_not_answer_for_its_name():
    class Model(dict):
        __getattr__ = dict.__getitem__

        def __call__(self, x):
            return self.weight * fun(x)

    assert minimize(Model(weight=2), X0).success
