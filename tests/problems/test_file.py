"""A student's own file."""

import json
import re
import sys

import numpy as np
import pytest
from support import RUNS

from fmcga.problems import Problem
from fmcga.study import compare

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
PAIR = """import numpy as np
x0, jac = np.zeros(2), True
def fun(x):
    e = np.exp(x[0] - 1)
    return e - x[0] + (x[1] - 2) ** 2, [e - 1, 2 * (x[1] - 2)]
"""
FILES = {
    "legacy": LEGACY,
    "fun": PLAIN,
    "jac": PLAIN + JAC,
    "pair": PAIR,
    "no jac": f"{PLAIN}jac = False",
}


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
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
        (LEGACY, '== "__main__"', "", "line 10: the file calls sys.exit()"),
        (PLAIN, "x0 =", "if __name__ == '__main__':\n    x0 =", "move x0 above that line"),
        (PLAIN, "np.zeros(2)", "np.loadtxt('x0.txt')", "from the current folder"),
        (PLAIN, "x[1]", "x[2]", "line 4: IndexError"),
        (PLAIN + JAC, "def jac", "def grad", "goes with fun is jac(x)"),
        (PLAIN + JAC, "[np.exp(x[0] - 1) - 1, ", "[", "line 5: the gradient must have 2 entries"),
        (PLAIN + JAC, "return [", "return fun(x), [", "line 5: jac(x) must return one vector"),
        (PLAIN + JAC, "return [", "return fun(x), [", "name this function fun, and add the line"),
        (PLAIN, "return np", "return {}\n    np", "line 3: expected one real number from fun(x)"),
        (PLAIN, "** 2", "** 2\njac = 'True'", "line 5: jac must be a function jac(x), or True"),
        (PAIR, "True", "None", "line 3: fun must return one number"),
        (PAIR, "x0, jac", "x0, _", "add the line jac = True"),
        (PAIR, "2, [e", "2  # [e", "line 3: with jac=True, fun must return (f, gradient)"),
        (PAIR, "return e", "return x, e", "line 3: expected one real number from fun(x)[0]"),
        (PAIR, "[e - 1, ", "[", "line 3: the gradient must have 2 entries"),
        (PAIR, "[e - 1, 2 * (x[1] - 2)]", "{0: e, 1: e}", "line 3: the gradient must be an array"),
        (PAIR, "[e - 1, ", "[x, ", "line 3: fun (with jac=True) must return one vector"),
        (PAIR, "[e - 1", "[e - 1 if x[0] < 0.5 else y", "line 5: NameError"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_line(fmcga, tmp_path, text, old, new, message):
    (tmp_path / "mine.py").write_text(text.replace(old, new), "utf-8")
    (line,) = fmcga("run mine.py --ipr 0", status=2).splitlines()
    assert line.startswith("fmcga: mine.py") and message in line


@pytest.mark.parametrize("entry", ["1j", "'one'"])
def test_a_gradient_that_is_not_real_is_blamed_on_the_files_own_function(fmcga, tmp_path, entry):
    (tmp_path / "mine.py").write_text(PAIR.replace("[e - 1", f"[{entry}"))
    assert "fun (with jac=True) must return real" in fmcga("run mine.py --ipr 0", status=2)


def test_a_later_mistake_gets_a_row_in_compare(fmcga, tmp_path):
    (tmp_path / "mine.py").write_text(PLAIN + JAC.replace("return", "assert x[0] < 0.5; return"))
    assert "error: mine.py, line 6: AssertionError" in fmcga("compare mine.py --json")
    assert "cannot read yours.py" in fmcga("run yours.py", status=2)


@pytest.mark.parametrize("words", ["run", "trace --method hs", "compare", "compare --stop report"])
@pytest.mark.parametrize("g", ["gd[0] - 1, 2 * (x[1] - 2)", "gd[0]"], ids=["steep", "flat"])
def test_a_rebound_gd_cannot_pass_for_a_minimum(fmcga, tmp_path, g, words):
    text = LEGACY.replace("gd[0] = exp(x[0] - 1)", "gd = [exp(x[0] - 1)]")
    text = text.replace("gd[0] - 1, 2 * (x[1] - 2)", g)
    (tmp_path / "mine.py").write_text(text, "utf-8")
    out = " ".join(fmcga(f"{words} mine.py").split())
    assert "gradient of mine.py is wrong" in out and "write gd[:] =" in out and "solved" not in out
    assert ("wrong gradient" in out) == ("compare" in words)


FORGETS = """x0, m = [0, 0], 2
def funct(n, m, x, gd):
    return (x - 1) @ (x - 1)
def grad(n, m, x, gd, g):
    g[:] = 2 * gd
"""


@pytest.mark.parametrize("words", ["run", "trace", "compare", "compare --stop report"])
def test_forgotten_terms_are_a_wrong_gradient(fmcga, tmp_path, words):
    (tmp_path / "mine.py").write_text(FORGETS)
    out = " ".join(fmcga(f"{words} mine.py").split())
    assert "gradient of mine.py is wrong" in out and "gd is all zero" in out and "solved" not in out
    assert ("wrong gradient" in out) == ("compare" in words)
    assert ("exactly zero" in out) == (words == "run")  # below the listing


@pytest.mark.parametrize("name", ["tridia", "nondia", "exp2", "brent"])
def test_the_listed_flags_give_a_students_version_the_printed_counts(fmcga, tmp_path, name):
    out = fmcga(f"list {name}")
    assert "the file's x0 sets n" in " ".join(out.split())
    listed = re.findall(r"with n = (\d+):\n  fmcga (.*)", out)
    for (n, words), run in zip(listed, [r for r in RUNS if r["problem"] == name], strict=True):
        (tmp_path / "mine.py").write_text(
            "from fmcga.problems import get_problem\n"
            f"p = get_problem({name!r}, {n})\nx0, fun, jac = p.x0, p.fun, p.jac"
        )
        counts = re.findall(r"(?:ITERATIONS|EFE\)) \.+ +(\d+)", fmcga(words))
        assert counts == [str(run["iterations"]), str(run["efe"])]


def test_from_python_files_share_the_session_but_not_their_helpers(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for student, lowest in ("a", 1), ("b", 2), ("c", "="):
        (tmp_path / student).mkdir()
        (tmp_path / student / "helper.py").write_text(f"lowest = {lowest}")
        (tmp_path / student / "work.py").write_text(
            "x0 = [1]; print(1)\ndef fun(x):\n    import helper\n    return x @ x + helper.lowest"
        )
    quits = PLAIN + JAC.replace("return", "x[0] and sys.exit(); return")
    (tmp_path / "quits.py").write_text(f"{quits}import os, sys; os.chdir('a')")
    files, path = ["a/work.py", "c/work.py", "no.py", "b/work.py", "quits.py"], sys.path.copy()
    a, c, no, b, quits = rows = compare("hs", files, json="-", csv="marks.csv", plot="a.png")
    assert [a["f"], b["f"]] == pytest.approx([1, 2]) and a["problem"] != b["problem"]
    assert "line 3: SyntaxError" in c["outcome"] and "cannot read no.py" in no["outcome"]
    assert "line 6: the file calls sys.exit()" in quits["outcome"]
    assert json.loads(capsys.readouterr().out) == rows
    assert (tmp_path / "marks.csv").exists() and (tmp_path / "a.png").exists()
    assert sys.path == path and "helper" not in sys.modules


def test_steps_of_differences_may_be_given_for_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(PLAIN)
    (row,) = compare("hs", tmp_path / "mine.py", options={"eps": [1e-5, 1e-6], "gtol": 1e-4})
    assert (row["outcome"], row["gradient"]) == ("solved", "differences")


SPRINGS = """x0 = [0.0, 0.0, 0.0]
def fun(x):
    return x[0] ** 2 + (x[1] - x[0]) ** 2 + (x[2] - x[1]) ** 2 + (4 - x[2]) ** 2
def jac(x):
    return [2 * x[0] - x[1], 4 * x[1] - 2 * x[0] - 2 * x[2], 4 * x[2] - 2 * x[1] - 8]
"""


def test_a_gradient_is_not_judged_where_f_is_only_a_penalty():
    def fun(x):
        return 3 * x[0] ** 2 - np.log(1 - x[0]) if x[0] < 1 else 1e10

    problem = Problem("edge", fun, lambda x: 6 * x + 1 / (1 - x), [0.99])
    assert compare("hs", problem)[0]["outcome"] == "solved"


INTEGERS = """import numpy as np
x0 = [-1, 2]  # where the gradient is whole, so that the start hides the mistake
def fun(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2
def jac(x):
    g = np.array([0, 0])
    g[:] = -400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)
    return g
"""


@pytest.mark.parametrize("words", ["run", "trace", "trace --method hz", "compare"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INTEGERS, r"jac\(x\)\[\d\] is \S+, but differences of fun .* integers"),
        (
            PLAIN + JAC.replace("- 2)]", "- 2) - (x[1] > 0.5)]"),
            r"end of the run, jac\(x\)\[1\] is",
        ),
        (
            PLAIN + JAC.replace("2 * (", "3 * ("),  # which still leads to the minimum
            r"start, jac\(x\)\[1\] is -6, but differences of fun give -4\.",
        ),
        (
            LEGACY.replace("2 * (", "-2 * ("),
            r"start, g\[1\] from grad is 4, but differences of funct give -4\.",
        ),
        (PAIR.replace("2 * (", "3 * ("), r"start, fun\(x\)\[1\]\[1\] is -6, but"),
        (SPRINGS, r"point \[.*\] near the start, jac\(x\)\[0\] is"),  # which is zero at both ends
    ],
    ids=["integers", "late", "factor", "legacy", "pair", "symmetry"],
)
def test_a_wrong_gradient_is_named_and_not_called_solved(fmcga, tmp_path, text, message, words):
    (tmp_path / "mine.py").write_text(text, "utf-8")
    out = " ".join(fmcga(f"{words} mine.py").split())
    assert re.search(message, out) and "solved" not in out and "successfully" not in out


@pytest.mark.parametrize("jac", ["[-1, 1]", "[np.nan, 1]"])
def test_a_student_is_not_told_of_funct_and_grad(fmcga, tmp_path, jac):
    (tmp_path / "mine.py").write_text(f"{PLAIN}jac = lambda x: {jac}")
    for words in "run", "compare":
        assert not re.search(r"\b(funct|grad|m)\b", fmcga(f"{words} mine.py"))


@pytest.mark.parametrize("flags", ["--methods fmcga,bfgs", "--methods fmcga --stop report"])
@pytest.mark.parametrize(
    ("text", "entry", "advised"),
    [
        (LEGACY.replace("g[:] =", "g ="), "g[0] from grad is nan", True),
        (LEGACY.replace("g[:] =", "g[0], _ ="), "g[1] from grad is nan", True),
        (LEGACY.replace("g[:] = gd[0] - 1", "return -1e999"), "g[0] from grad is -inf", False),
        (f"{PLAIN}jac = lambda x: [1, np.inf]", "jac(x)[1] is inf", False),
    ],
    ids=["rebound", "skipped", "returned", "jac"],
)
def test_a_non_finite_gradient_at_the_start_gets_a_note(
    fmcga, tmp_path, text, entry, advised, flags
):
    (tmp_path / "mine.py").write_text(text, "utf-8")
    out = " ".join(fmcga(f"compare mine.py {flags} --csv marks.csv").split())
    assert out.count(f"mine.py, F is finite but {entry}") == 1 and "wrong" not in out
    assert ("write g[:] =" in out) == ("write g[:] =" in fmcga("run mine.py")) == advised
    assert ",non-finite," in (tmp_path / "marks.csv").read_text()


def test_only_a_non_finite_gradient_at_the_start_gets_that_note(capsys):
    no_f = Problem("no f", lambda x: np.inf, lambda x: [np.nan], [1.0])
    later = Problem("later", lambda x: x @ x, lambda x: [2.0 if x[0] == 1 else np.nan], [1.0])
    steep = Problem("steep", lambda x: np.cbrt(x[0]), lambda x: [np.inf], [0.0])
    rows = compare("fmcga", [no_f, later, steep], json="-")
    out, err = capsys.readouterr()
    assert [row["outcome"] for row in rows] == ["non-finite"] * 3 and json.loads(out) == rows
    assert len(err.splitlines()) == 1 and "steep" in err


def test_the_gradient_is_not_asked_for_at_a_start_without_a_value(tmp_path):
    (tmp_path / "mine.py").write_text("x0 = [1]\nfun = lambda x: 1e999\njac = lambda x: terms")
    assert compare("hs", tmp_path / "mine.py")[0]["outcome"] == "non-finite"
