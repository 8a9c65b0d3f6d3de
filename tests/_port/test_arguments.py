"""Incorrect arguments, and the storage that legacy callers pass."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import RUNS, arguments, floats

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
    "arithmetic": ["cdc", "CDC170", None, 48, np.ones(2)],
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
    assert not isinstance(args["x"], list) or type(args["x"][0]) is float


def test_iflag_passed_as_in_fortran():
    a = arguments(RUN)
    names = "funct grad n m x eps c1 iterm w lw ich".split()  # noqa: SIM905
    with pytest.raises(TypeError, match=r"got 13. IFLAG is returned.*iflag = fmcg1\(funct, "):
        fmcg1(*(a[name] for name in names), 0, a["ipr"])
