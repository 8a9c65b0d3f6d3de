"""The listing and its number formats."""

import copy
import io
import pickle
from decimal import Context, Decimal

import numpy as np
import pytest
from support import RUNS, arguments

from fmcga import fmcg1
from fmcga._formats import e_format, f_format, scaled_format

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


def test_units(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for ich in 6, 0, 9, 9:
        fmcg1(**arguments(RUNS[5], ich=ich, ipr=2))
    texts = [*capsys.readouterr(), (tmp_path / "fort.9").read_text()]
    assert [text.count(BRENT) for text in texts] == [1, 1, 2]
    fmcg1(**arguments(RUNS[5], ich=8, ipr=0))
    assert not (tmp_path / "fort.8").exists()


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.999996, "  .10000E+01"),
        (-0.0999994, " -.99999E-01"),
        (-0.0, " 0.         "),
        (-1.5e-200, "-.15000E-199"),
        (9.99999e98, " .10000E+100"),
        (np.nan, "         NaN"),
        (-np.inf, "        -Inf"),
    ],
)
def test_e_format(number, text):
    assert e_format(number) == text


def test_other_formats():
    assert scaled_format(9.999996) == " 1.00000E+01"
    assert scaled_format(1e-4, 3) == " 1.000E-04"
    assert [f_format(t) for t in (0.0254, 0.9996, 12.0)] == [".025", "1.000", "12.000"]


def test_formats_round_to_nearest():
    rng = np.random.default_rng(0)
    for number in rng.normal(size=2000) * 10.0 ** rng.integers(-300, 300, 2000):
        for text, digits in (e_format(number), 5), (scaled_format(number), 6):
            assert Decimal(text) == Context(prec=digits).plus(Decimal(number))
        assert len(e_format(number)) == 12


def test_iflag_is_an_int_with_details():
    flag = fmcg1(**arguments(RUNS[5], iterm=3))
    assert flag == 1 and flag and f"{flag} {flag!r} {flag:d}" == "1 1 1"
    for twin in pickle.loads(pickle.dumps(flag)), copy.deepcopy(flag):
        assert (twin, twin.iterations, twin.message) == (1, 3, flag.message)
