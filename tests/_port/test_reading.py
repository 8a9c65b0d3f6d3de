"""FUNCT and GRAD are read in every form, and reading them calls nothing.

Each program has F = (x - 1)^2 + (y - 2)^2, with y - 2 in GD. With the slip, y never moves.
"""

import dis
import functools
import types

import numpy as np
import pytest
from support import legacy

from fmcga._port import unset_gd


def reason(funct, grad):
    return legacy(funct, grad, [0.0, 0.0], 1)[0].reason


def slips(n, m, x, gd):
    gd = [x[1] - 2]
    return (x[0] - 1) ** 2 + gd[0] ** 2


def reads(n, m, x, gd, g):
    g[:] = 2 * (x[0] - 1), 2 * gd[0]


def holds_y(n, m, x, gd, g):
    g[:] = 2 * (x[0] - 1), 0


def with_data(target, scale, n, m, x, terms, *, power=2):
    terms = [x[1] - target]
    return scale * (x[0] - 1) ** 2 + terms[0] ** power


def decorated(function):
    @functools.wraps(function)
    def wrapper(*arguments):
        return function(*arguments)

    return wrapper


class Decorator:
    def __init__(self, function):
        functools.update_wrapper(self, function)

    def __call__(self, *arguments):
        return self.__wrapped__(*arguments)


def of_x_and_gd(function):
    """A decorator that changes the signature."""
    return functools.wraps(function)(lambda n, m, x, gd: function(x, gd))


@of_x_and_gd
def short(x, gd):
    gd = [x[1] - 2]
    return (x[0] - 1) ** 2 + gd[0] ** 2


class Model:
    def funct(self, n, m, x, gd):
        gd = self.gd = [x[1] - 2]
        return (x[0] - 1) ** 2 + gd[0] ** 2

    def grad(self, n, m, x, gd, g):
        g[:] = 2 * (x[0] - 1), 2 * gd[0]

    def holds_y(self, n, m, x, gd, g):
        self.gd = "an attribute is another name"
        g[:] = 2 * (x[0] - 1), 0 * len(self.gd)


def callable_object(call):
    return type("Child", (type("Parent", (), {"__call__": call}),), {})()


def forms(function, method):
    return {
        "a function": function,
        "a method": types.MethodType(method, Model()),
        "a decorated method": types.MethodType(decorated(method), Model()),
        "a callable object": callable_object(method),
        "a decorated __call__": callable_object(decorated(method)),
        "a static __call__": callable_object(staticmethod(function)),
        "a __call__ of the class": callable_object(classmethod(method)),
        "a partial": functools.partial(method, Model()),
        "a named partial": functools.update_wrapper(functools.partial(method, Model()), method),
        "a partial of a method": functools.partial(types.MethodType(method, Model())),
        "decorated twice": decorated(decorated(function)),
        "decorated by a class": Decorator(function),
    }


@pytest.mark.parametrize("form", forms(slips, Model.funct))
def test_each_form_of_callable(form):
    assert reason(forms(slips, Model.funct)[form], reads) == "gd unset"
    assert reason(slips, forms(reads, Model.grad)[form]) == "gd unset"
    assert reason(slips, forms(holds_y, Model.holds_y)[form]) == "converged"

    def sets_zero(self, n, m, x, gd):
        x = x - [1, 2]
        gd[0] = 0.0
        return x @ x

    correct = forms(lambda n, m, x, gd: sets_zero(None, n, m, x, gd), sets_zero)[form]
    assert reason(correct, reads) == "converged"


def in_a_generator(n, m, x, gd):
    gd = x - [1, 2]
    return sum(gd[i] ** 2 for i in range(n))


def unpacks(n, m, x, gd):
    first, gd = x - [1, 2]
    return first**2 + gd**2


def unpacks_first(n, m, x, gd):
    gd, second = x - [1, 2]
    return second**2 + gd**2


def on_one_line(n, m, x, gd):
    gd = x - [1, 2]; return gd @ gd  # noqa: E702  # fmt: skip


def by_a_helper(n, m, x, gd):
    return slips(n, m, x, gd)


def by_a_helper_in_a_generator(n, m, x, gd):
    return sum(slips(n, m, x, gd) for _ in range(1))


def by_keyword(x, *, gd):
    gd = x - [1, 2]
    return gd @ gd


def enclosing(function):
    return lambda n, m, x, gd: function(n, m, x, gd)


def beside_an_empty_cell():
    def funct(n, m, x, gd):
        return function(n, m, x, gd) if n else never

    function = slips
    return funct
    never = 0.0


@pytest.mark.parametrize(
    "funct",
    [
        in_a_generator,
        unpacks,
        unpacks_first,
        on_one_line,
        short,
        functools.partial(with_data, 2, 1.0, power=2),
        by_a_helper,
        by_a_helper_in_a_generator,
        lambda n, m, x, gd: by_keyword(x, gd=gd),
        enclosing(slips),
        enclosing(decorated(slips)),
        enclosing(Model().funct),
        decorated(by_a_helper),
        beside_an_empty_cell(),
    ],
)
def test_each_way_to_write_the_slip(funct):
    assert reason(funct, reads) == "gd unset"


def reads_in_a_generator(n, m, x, gd, g):
    g[:] = 2 * (x[0] - 1), sum(2 * gd[i] for i in range(m))


def reads_after_a_store(n, m, x, gd, g):
    u = x[0] - 1; v = gd[0]; g[:] = 2 * u, 2 * v  # noqa: E702  # fmt: skip


@pytest.mark.parametrize(
    "grad",
    [
        reads_in_a_generator,
        reads_after_a_store,
        lambda n, m, x, gd, g: reads(n, m, x, gd, g),
        lambda n, m, x, terms, g: [2 * (x[0] - 1), np.dot(terms, [2])],
        lambda *arguments: reads(*arguments),  # which cannot be read
        lambda n, m, x, *arrays: reads(n, m, x, *arrays),
        lambda n, m, x, *arrays, unused=None: reads(n, m, x, *arrays),
    ],
)
def test_each_way_to_read_gd(grad):
    assert reason(slips, grad) == "gd unset"


def test_a_decorator_that_passes_a_dummy_on_does_not_read_it():
    grad = functools.wraps(holds_y)(lambda n, m, x, gd, g: holds_y(n, m, x, gd, g))
    assert reason(slips, grad) == "converged"


def with_a_local_gd(x):
    gd = x - [1, 2]
    return gd @ gd


def with_another_name(x, terms):
    terms = x - [1, 2]
    return terms @ terms


def with_a_namesake(n, m, x, gd):
    return types.SimpleNamespace(slips=with_a_local_gd).slips(x)


@pytest.mark.parametrize(
    "funct",
    [
        enclosing(by_a_helper),  # two levels down
        lambda *arguments: slips(*arguments),  # which cannot be read
        lambda n, m, x, gd: with_a_local_gd(x),
        lambda n, m, x, gd: with_another_name(x, gd),
        with_a_namesake,
    ],
)
def test_what_is_trusted(funct):
    flag, _ = legacy(funct, reads, [0.0, 0.0], 1)
    assert (flag, flag.uncounted) == (0, 0)


def test_a_callback_that_wraps_itself_cannot_be_read():
    funct, grad = enclosing(slips), lambda n, m, x, gd, g: holds_y(n, m, x, None, g)
    funct.__wrapped__, grad.__wrapped__ = funct, grad
    assert (reason(funct, reads), reason(slips, grad)) == ("converged", "gd unset")


def test_reading_calls_nothing_of_the_users():
    touched = []

    class Watchful:
        def __getattribute__(self, name):
            touched.append(name)
            raise AttributeError(name)

        def __eq__(self, other):
            touched.append("==")

        __wrapped__ = property(lambda self: touched.append("__wrapped__"))

        def __call__(self, n, m, x, gd):
            return slips(n, m, x, gd)

    watchful = Watchful()

    def funct(n, m, x, gd):
        return watchful(n, m, x, gd)

    assert list(unset_gd._first_uses(watchful)) == ["LOAD", "STORE"]
    assert list(unset_gd._first_uses(funct)) == ["LOAD", "LOAD"]
    assert touched == []


def test_code_is_read_once_and_only_so_much_is_kept(monkeypatch):
    read, instructions = [], dis.get_instructions
    monkeypatch.setattr(dis, "get_instructions", lambda c: read.append(c) or instructions(c))
    unset_gd._read.cache_clear()
    for _ in range(3):
        assert reason(enclosing(slips), reads) == "gd unset"  # a new function, with the same code
    assert len(read) == 3
    for k in range(unset_gd.KEPT):
        unset_gd._read(compile(f"{k}", "", "eval"))
    assert reason(slips, reads) == "gd unset" and read[-2:] == [reads.__code__, slips.__code__]
