"""A student's own file."""

import re

import pytest

LEGACY = """from math import exp
x0 = [0, 0]
m = 1
def funct(n, m, x, gd):
    gd[0] = exp(x[0] - 1)  # caf\N{LATIN SMALL LETTER E WITH ACUTE}
    return gd[0] - x[0] + (x[1] - 2) ** 2
def grad(n, m, x, gd, g):
    g[:] = gd[0] - 1, 2 * (x[1] - 2)
if __name__ == "__main__":
    raise SystemExit
"""
PLAIN = """import numpy as np
x0 = np.zeros(2)
def fun(x):
    return np.exp(x[0] - 1) - x[0] + (x[1] - 2) ** 2
"""
JAC = "def jac(x):\n    return [np.exp(x[0] - 1) - 1, 2 * (x[1] - 2)]\n"


@pytest.mark.parametrize("text", [LEGACY, PLAIN, PLAIN + JAC], ids=["legacy", "fun", "jac"])
def test_each_command_takes_each_form(fmcga, tmp_path, text):
    (tmp_path / "My file.py").write_text(text, "utf-8")
    assert re.search(r"1 +.10000E\+01 .*\n +2 +.20000E\+01", fmcga("run 'My file.py' --eps 1e-6"))
    assert "x = [ 1.00000e+00  2.00000e+00]" in fmcga("trace 'My file.py' --method sd --gtol 1e-7")
    for words in "'My file.py' --methods sd fmcga", "--methods sd, fmcga 'My file.py' --plot a.png":
        assert fmcga(f"compare {words}").count("solved") == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(fmcga, tmp_path, encoding):
    (tmp_path / "mine.py").write_bytes(LEGACY.replace("\n", "\r\n").encode(encoding))
    assert "below eps" in fmcga("trace mine.py --arithmetic cdc170")


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LEGACY, "m = 1", "m = = 1", "line 3: SyntaxError"),
        (LEGACY, "m = 1", "m = k", "line 3: NameError"),
        (LEGACY, "m = 1", "m = -1", "line 3: m, the length of gd"),
        (LEGACY, "m = 1", "m = 0", "line 5: IndexError"),
        (LEGACY, "m = 1", "", "does not define m"),
        (LEGACY, "[0, 0]", "'ab'", "line 2: x0 must be"),
        (LEGACY, "x, gd):", "x, gd, f):", "line 4: funct must be a function funct(n, m, x, gd)"),
        (LEGACY, "return gd", "f = gd", "line 4: expected one real number"),
        (LEGACY, "gd[0] - 1,", "gd[0] - 1 if x[0] < 0.5 else y,", "line 8: NameError"),
        (LEGACY, "m = 1", "m = 1; fun = abs", "both funct and fun"),
        (LEGACY, '== "__main__"', "", "line 10: SystemExit"),
        (PLAIN, "x[1]", "x[2]", "line 4: IndexError"),
        (PLAIN + JAC, "def jac", "def grad", "goes with fun is jac(x)"),
        (PLAIN + JAC, "[np.exp(x[0] - 1) - 1, ", "[", "line 5: the gradient must have 2 entries"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_line(fmcga, tmp_path, text, old, new, message):
    (tmp_path / "mine.py").write_text(text.replace(old, new), "utf-8")
    (line,) = fmcga("run mine.py --ipr 0", status=2).splitlines()
    assert line.startswith("fmcga: mine.py") and message in line


def test_a_later_mistake_gets_a_row_in_compare(fmcga, tmp_path):
    (tmp_path / "mine.py").write_text(PLAIN + JAC.replace("return", "assert x[0] < 0.5; return"))
    assert "error: mine.py, line 6: AssertionError" in fmcga("compare mine.py --json")
    assert "cannot read yours.py" in fmcga("run yours.py", status=2)


@pytest.mark.parametrize("words", ["run", "trace --method hs", "compare"])
def test_a_rebound_gd_cannot_pass_for_a_minimum(fmcga, tmp_path, words):
    (tmp_path / "mine.py").write_text(
        LEGACY.replace("gd[0] = exp(x[0] - 1)", "gd = [exp(x[0] - 1)]"), "utf-8"
    )
    assert "mine.py, line 4: grad reads gd" in fmcga(f"{words} mine.py", status=2)
