"""Incorrect arguments, legacy habits and hard functions."""

import io
import math
from concurrent.futures import ThreadPoolExecutor

import hard
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import RUNS, arguments, floats, port

from fmcga import fmcg1

RUN = RUNS[5]  # BRENT from (2, 0)
SOLUTION = floats(RUN["solution"]["x"])


def frozen(array):
    array.flags.writeable = False
    return array


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


INCORRECT = {
    "funct": [None],
    "grad": [3],
    "n": [0, -1, 1.5, "2", None, True, np.nan, np.inf],
    "m": [-1, 0.5],
    "x": [
        np.array([2, 0]),
        (2.0, 0.0),
        frozen(np.ones(2)),
        np.ones(1),
        np.ones((2, 1)),
        np.ones(2, complex),
        np.array([np.nan, 0]),
        [1.0, "a"],
        [[1.0], [2.0]],
        [10**400, 1],
        None,
    ],
    "eps": [0, -1e-6, np.nan, np.inf, "small"],
    "c1": [0, 1, np.nan, None],
    "iterm": [-1, 2.5],
    "w": [np.empty(49), None, frozen(np.empty(50)), np.empty((50, 1)), np.empty(50, int)],
    "lw": [41, 49.5, None],
    "ich": [-1, "out.txt", 1.5, closed(), io.BytesIO()],
    "ipr": [3, -1, None, np.ones(2)],
    "build": ["early", (2, 0.48, 0.55)],
    "monitor": [[]],
}


@pytest.mark.parametrize(("name", "bad"), [(k, v) for k in INCORRECT for v in INCORRECT[k]])
def test_incorrect_argument(name, bad, capsys):
    args = arguments(RUN, funct=pytest.fail, grad=pytest.fail, ipr=2) | {name: bad}
    before = repr(args["x"])
    flag = fmcg1(**args)
    assert flag == -1 and flag.message.startswith(f"{name} must be ")
    assert repr(args["x"]) == before
    assert flag.message in capsys.readouterr()[name == "ich"]


def test_overlap_is_refused_silently_under_ipr_0(capsys):
    w = np.ones(50)
    flag = fmcg1(**arguments(RUN, x=w[-2:], w=w))
    assert flag == -1 and flag.message.startswith("x must be separate")
    assert (w == 1).all() and capsys.readouterr() == ("", "")


def test_a_unit_that_cannot_be_opened(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fort.7").mkdir()
    assert fmcg1(**arguments(RUN, ich=7, ipr=2)) == -1
    assert "fort.7" in capsys.readouterr().err


@pytest.mark.parametrize(
    "changes",
    [
        {"x": [2, 0], "w": [0] * 50},
        {"x": np.float32([2, 0]), "w": np.empty(50, np.float32)},
        {"x": np.array([2.0, 9, 0, 9])[::2], "w": np.empty(100)[::2]},
        {"n": np.int32(2), "m": 4.0, "lw": np.float64(50), "iterm": np.uint8(30)},
    ],
)
def test_legacy_storage_gives_the_same_run(changes):
    args = arguments(RUN, **changes)
    assert fmcg1(**args).efe == RUN["efe"]
    assert_allclose(args["x"], SOLUTION, rtol=1e-4)


@pytest.mark.parametrize(
    ("changes", "form"),
    [
        ({"funct": lambda n, m, x, gd, f: 0}, r"funct\(n, m, x, gd\)"),
        ({"funct": lambda n, m, x, gd: None}, r"funct\(n, m, x, gd\)"),
        ({"funct": lambda n, m, x, gd: x}, r"funct\(n, m, x, gd\)"),
        ({"grad": lambda x: x}, r"grad\(n, m, x, gd, g\)"),
        ({"funct": lambda n, m, x, gd: len(n)}, "has no len"),  # the caller's own error
    ],
)
def test_callbacks_of_the_wrong_form(changes, form):
    with pytest.raises(TypeError, match=form):
        fmcg1(**arguments(RUN, **changes))


def test_returned_gradients():
    flag, x = port(hard.bowl, lambda x: hard.bowl_jac(x)[:, None], hard.ZERO)
    assert flag == 0
    assert_allclose(x, hard.C, atol=1e-6)
    with pytest.raises(ValueError, match=r"n = 4 .* returned 3"):
        port(hard.bowl, lambda x: x[:3], hard.ZERO)


def test_an_unset_gradient_entry_is_caught():
    def grad(n, m, x, gd, g):
        g[0] = 0.0

    flag = fmcg1(**arguments(RUN, grad=grad, w=np.zeros(50)))
    assert flag == 2 and "unset" in flag.message


def test_callbacks_may_write_into_x():
    def scribbling(callback):
        def wrapped(n, m, x, *rest):
            result = callback(n, m, x, *rest)
            x[:] = 99.0
            return result

        return wrapped

    args = arguments(RUN)
    fmcg1(**args | {name: scribbling(args[name]) for name in ("funct", "grad")})
    assert_allclose(args["x"], SOLUTION, rtol=1e-4)


def test_overflow_shortens_the_step():
    records = []
    flag, x = port(
        lambda x: math.exp(x[0]) - 2000 * x[0] + 1e7,
        lambda x: np.exp(x) - 2000,
        [0.0],
        eps=0.1,
        monitor=records.append,
    )
    assert records[0].trials[0][1] == math.inf
    assert flag == 0 and x[0] == pytest.approx(math.log(2000), abs=1e-4)


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_exception_leaves_the_best_point_in_x(error):
    records = []
    args = arguments(RUN, x=[2.0, 0.0], monitor=records.append)

    def funct(*a):
        if len(records) == 3:
            raise error
        return args["funct"](*a)

    with pytest.raises(error):
        fmcg1(**args | {"funct": funct})
    assert_array_equal(args["x"], records[-1].x)


def test_nested_and_threaded_runs_are_independent():
    args = arguments(RUN)

    def funct(*a):
        assert fmcg1(**arguments(RUNS[4])).efe == RUNS[4]["efe"]
        return args["funct"](*a)

    assert fmcg1(**args | {"funct": funct}).efe == RUN["efe"]
    with ThreadPoolExecutor(4) as pool:
        efe = pool.map(lambda a: fmcg1(**a).efe, [arguments(run) for run in RUNS * 4])
    assert list(efe) == [run["efe"] for run in RUNS * 4]


def test_callbacks_keep_the_callers_numpy_settings():
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        port(lambda x: 1 / x[0], np.ones_like, [0.0])


def test_no_iterations():
    flag, _ = port(hard.bowl, hard.bowl_jac, hard.C)
    assert (flag, flag.iterations, flag.efe) == (0, 0, 5)
    flag, x = port(hard.bowl, hard.bowl_jac, hard.ZERO, iterm=0)
    assert (flag, flag.iterations) == (1, 0) and not x.any()


@pytest.mark.parametrize("name", hard.EVERY)
def test_hard_inputs_end_honestly(name):
    case = hard.EVERY[name]
    flag, x = port(case.fun, case.jac, case.x0, case.gtol)
    hard.assert_honest(case, x, flag.f, flag == 0)
    assert flag.nf < 20_000


@pytest.mark.parametrize(
    "name", ["zero at start", "negative", "inf outside", "nan outside", "huber", "wall"]
)
def test_hard_inputs_that_converge(name):
    case = hard.SOLVABLE[name]
    flag, x = port(case.fun, case.jac, case.x0, eps=1e-4)
    assert flag == 0
    assert_allclose(x, case.minimizer, atol=1e-4)


@pytest.mark.parametrize("f0", [1e-300, 1e-17, -1e-17, 1e-13])
def test_f_about_to_change_sign(f0):
    offset = hard.bowl(hard.ZERO)
    assert port(lambda x: hard.bowl(x) - offset + f0, hard.bowl_jac, hard.ZERO, 1e-4)[0] == 0


@pytest.mark.parametrize(
    ("case", "word"),
    [
        *((case, "unbounded") for case in hard.UNBOUNDED.values()),
        *((case, "non-finite") for case in hard.NON_FINITE_START.values()),
        (hard.EVERY["minus inf outside"], "non-finite"),
        (hard.WRONG_GRADIENT, "check_gradient"),
        (hard.SOLVABLE["plus 1e12"], "rounding"),
    ],
)
def test_iflag_2_says_why(case, word):
    flag, _ = port(case.fun, case.jac, case.x0)
    assert flag == 2 and word in flag.message
