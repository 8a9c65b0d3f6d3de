"""The listing."""

import copy
import io
import pickle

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
