"""The listing."""

import copy
import io
import pickle

import numpy as np
import pytest
from support import RUNS, arguments

from fmcga import fmcg1

BRENT = """
UNCONSTRAINED MINIMIZATION BY CONJUGATE GRADIENTS (FMCGA PACKAGE)

INPUT DATA
----------

NUMBER OF VARIABLES (N) .....................          2
ACCURACY (EPS) ..............................  1.000E-06
WORKING SPACE (LW) ..........................         50
PRINTOUT CONTROL (IPR) ......................          2

STARTING POINT.          OBJECTIVE FUNCTION :  1.00000E+02

          VARIABLES        GRADIENT
    1    .20000E+01      .10000E+03
    2   0.               .12400E+03

SOLUTION
--------

OBJECTIVE FUNCTION :  1.01826E-22

          VARIABLES        GRADIENT
    1   -.10904E-11     -.16141E-09
    2   -.42751E-12     -.64693E-10

TYPE OF SOLUTION (IFLAG) ....................          0
NUMBER OF ITERATIONS ........................          8
EFFECTIVE FUNCTION EVALUATIONS (EFE) ........         37
EXECUTION TIME (IN SECONDS) ................. """


def listing(ipr):
    out = io.StringIO()
    fmcg1(**arguments(RUNS[5], ich=out, ipr=ipr))
    return out.getvalue()


def test_the_listing_is_the_reports():
    assert listing(2)[: len(BRENT)] == BRENT


def test_ipr_0_is_silent_and_ipr_1_prints_every_iteration():
    assert listing(0) == ""
    headings = [line[:12] for line in listing(1).splitlines() if line.startswith("ITERATION")]
    assert headings == [f"ITERATION {k}." for k in range(1, 9)]


def below_the_listing(fun, jac, x0, iterm=50, ipr=2, **extras):
    """Return IFLAG, and the words after the last entry."""
    callbacks = (lambda n, m, x, gd: fun(x[0])), (lambda n, m, x, gd, g: [jac(x[0])])
    out = io.StringIO()
    flag = fmcg1(*callbacks, 1, 0, [x0], 1e-6, 1e-3, iterm, np.empty(19), 19, out, ipr, **extras)
    return flag, " ".join(out.getvalue().split("EXECUTION TIME")[1].splitlines()[1:]).strip()


@pytest.mark.parametrize("arithmetic", ["double", "cdc170"])
@pytest.mark.parametrize("ipr", [1, 2])
@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_a_flat_start_is_named_below_the_listing(zero, ipr, arithmetic):
    flag, note = below_the_listing(lambda x: x, lambda x: zero, 5.0, ipr=ipr, arithmetic=arithmetic)
    assert (flag, flag.nf, flag.ng) == (0, 1, 1)
    assert note == flag.message and "exactly zero" in note and "check_gradient" in note


@pytest.mark.parametrize(
    ("x0", "iterm", "ending"), [(1e-200, 9, (0, 0)), (3.0, 9, (0, 1)), (3.0, 0, (1, 0))]
)
def test_no_other_success_and_no_limit_is_explained(x0, iterm, ending):
    flag, note = below_the_listing(lambda x: x * x, lambda x: 2 * x, x0, iterm)
    assert (flag, flag.iterations) == ending and note == ""


@pytest.mark.parametrize(("x0", "moved"), [(1.0, False), (9.0, True)])
def test_rounding_before_the_first_step_says_that_x_has_not_moved(x0, moved):
    flag, note = below_the_listing(lambda x: max(x * x, 4.0), lambda x: 2 * x + 1, x0)
    assert (flag, flag.reason, flag.iterations > 0) == (2, "rounding", moved)
    assert note == flag.message and "larger eps, or scale the variables" in note
    assert ("x has not moved" in note) == ("check_gradient" in note) == (not moved)


def test_units(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for ich in 6, 0, 9, 9:
        fmcg1(**arguments(RUNS[5], ich=ich, ipr=2))
    texts = [*capsys.readouterr(), (tmp_path / "fort.9").read_text()]
    assert [text.count(BRENT) for text in texts] == [1, 1, 2]
    fmcg1(**arguments(RUNS[5], ich=8, ipr=0))
    assert not (tmp_path / "fort.8").exists()


def test_iflag_is_an_int_with_details():
    flag = fmcg1(**arguments(RUNS[5], iterm=3))
    assert flag == 1 and flag and f"{flag} {flag!r} {flag:d}" == "1 1 1"
    for twin in pickle.loads(pickle.dumps(flag)), copy.deepcopy(flag):
        assert (twin, twin.iterations, twin.message) == (1, 3, flag.message)
