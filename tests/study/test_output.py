"""No marks are lost to an output that lacks a letter, or that is closed."""

import errno
import io
import json
import os
import sys
from pathlib import Path

import pytest

from fmcga._cli.main import main
from fmcga.problems import Problem
from fmcga.study import compare

NAME = "\u0142\u00f3d\u017a.py"  # cp1252 has only the second letter
SHOWN = "\\u0142\u00f3d\\u017a.py"
UNDECODED = "b\udcff.py"  # as Python gives a name that is not in the locale's encoding


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def in_cp1252(call):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
        return call(), sys.stdout.buffer.getvalue().decode("cp1252")


@pytest.mark.parametrize("words", ["run", "trace", "compare --methods hs --problems"])
def test_a_command_escapes_what_its_output_lacks(words):
    text = "print('\u2207')\nx0 = [1.0]\nfun = lambda x: x @ x\njac = lambda x: 3 * x\n"
    Path(NAME).write_text(text, "utf-8")
    status, out = in_cp1252(lambda: main([*words.split(), NAME]))
    assert status == 0 and SHOWN in out and "\\u2207" in out


@pytest.mark.parametrize("csv", ["marks.csv", "-"])
def test_the_files_hold_the_names_whatever_the_output(csv):
    problems = [Problem(name, lambda x: x @ x, None, [1.0]) for name in (NAME, UNDECODED)]
    _, out = in_cp1252(lambda: compare("hs", problems, csv=csv, json="marks.json"))
    assert SHOWN in out and "b\\udcff.py" in out
    rows = json.loads(Path("marks.json").read_text())
    assert [row["problem"] for row in rows] == [NAME, UNDECODED]
    if csv != "-":
        firsts = [line.split(",")[0] for line in Path(csv).read_text("utf-8").splitlines()]
        assert firsts == ["problem", NAME, "b\\udcff.py"]


def test_an_undecoded_name_can_be_a_title():
    compare("hs", Problem(UNDECODED, lambda x: x @ x, None, [1.0]), plot="a.svg")
    assert "b\\udcff.py" in Path("a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("code", "words", "files"),
    [
        (errno.EPIPE, "--csv a.csv --plot a.svg", ["a.csv", "a.svg"]),
        (errno.EINVAL, "--csv --json a.json", ["a.json"]),  # as on Windows
    ],
)
def test_a_closed_pipe_loses_no_file(code, words, files, capsys):
    def write(text):
        raise OSError(code, os.strerror(code))

    with open(os.devnull, "w") as pipe, pytest.MonkeyPatch.context() as patch:
        pipe.write = write
        patch.setattr(sys, "stdout", pipe)
        assert main(f"compare brent exp2 --methods hs {words}".split()) == 0
    assert all(map(os.path.getsize, files)) and not capsys.readouterr().err


def test_a_files_own_einval_is_no_closed_pipe(fmcga):
    text = f"x0 = [1.0]\ndef fun(x):\n    if x[0] < 0.5: raise OSError({errno.EINVAL}, 'mine')\n"
    Path("a.py").write_text(text + "    return x @ x\n")
    assert "a.py, line 3: OSError" in fmcga("run a.py", status=2)


def test_the_table_is_printed_even_if_a_file_cannot_be_written(capsys):
    def fun(x):
        os.makedirs("a.csv", exist_ok=True)
        return x @ x

    with pytest.raises(OSError, match=r"a\.csv"):
        compare("hs", Problem("mine", fun, None, [1.0]), csv="a.csv")
    assert "solved" in capsys.readouterr().out
