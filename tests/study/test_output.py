"""No mark or file is lost to an output that lacks a letter, is closed or is misnamed."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import ROOT

from fmcga._cli.main import main
from fmcga.problems import Problem
from fmcga.study import compare, outlive_reader

NAME = "\u0142\u00f3d\u017a.py"  # cp1252 has only the second letter
SHOWN = "\\u0142\u00f3d\\u017a.py"
UNDECODED = "b\udcff.py"  # as Python gives a name that is not in the locale's encoding
BOWL = "x0 = [1.0, 2.0]\nfun = lambda x: x @ x\njac = lambda x: 2 * x\n"
WRAPS = "import io, sys\nsys.stdout = io.TextIOWrapper(sys.stdout.buffer, encoding='utf-8')\n"
DETACHES = """import io, sys
sys.stdout = io.TextIOWrapper(sys.stdout.detach(), encoding='utf-8')
sys.stderr = io.TextIOWrapper(sys.stderr.detach(), encoding='utf-8')
"""
PRINTS = """import sys
def fun(x):
    for stream in sys.stdout, sys.stderr, sys.__stdout__:
        print("\\u2207", file=stream, flush=True)
    sys.stdout.buffer.write(b"x" * 10000)
    return x @ x
"""
SIMULATOR = """import errno
def fun(x):
    if x[0] < 0.5:
        raise BrokenPipeError(errno.EPIPE, "the simulator died")
    return x @ x
"""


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


@pytest.mark.parametrize("buffering", [0, -1])
def test_only_a_closed_pipe_is_outlived(buffering):
    Path("a").touch()
    # Any system refuses to write to this, as it does to a full disk.
    with open(os.open("a", os.O_RDONLY), "wb", buffering) as buffer:
        outlive_reader(SimpleNamespace(buffer=buffer))
        with pytest.raises(OSError) as caught:
            getattr(buffer, "raw", buffer).write(b"marks")
    assert caught.value.errno == errno.EBADF


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error(capsys):
    full = io.TextIOWrapper(io.FileIO("/dev/full", "w"), "utf-8", write_through=True)
    with full, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(["compare", "brent", "--methods", "hs"]) == 2
    assert f"cannot write the output: {os.strerror(errno.ENOSPC)}" in capsys.readouterr().err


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


def command(words, closed=(), **environment):
    """Run the command in a process, with nobody to read the streams that are named."""
    reader, writer = os.pipe()
    os.close(reader)
    streams = {name: writer if name in closed else subprocess.PIPE for name in ("stdout", "stderr")}
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": "", **environment}
    with open(writer, "wb"):
        return subprocess.run([sys.executable, "-m", "fmcga", *words.split()], env=env, **streams)


@pytest.mark.parametrize(
    ("files", "unbuffered"), [("a.py", "1"), ("b.py", ""), ("a.py b.py c.py", "")]
)
def test_what_nobody_reads_changes_no_mark(files, unbuffered):
    Path("a.py").write_text(BOWL + PRINTS)
    Path("b.py").write_text(WRAPS + BOWL + PRINTS)
    Path("c.py").write_text(f"{DETACHES}{BOWL}print('done', flush=True)")
    words = f"compare {files} --methods fmcga --csv marks.csv"
    done = command(
        words, ("stdout", "stderr"), PYTHONUNBUFFERED=unbuffered, PYTHONIOENCODING="ascii"
    )
    assert done.returncode == 0
    assert Path("marks.csv").read_text().count(",solved,") == len(files.split())


@pytest.mark.parametrize("when", ["True", "x[0] < 0.5"])  # as the file is loaded, or in the run
def test_a_run_ends_quietly_when_a_file_prints_to_nobody(when):
    prints = f"def fun(x):\n    if {when}: print(flush=True)\n    return x @ x\n"
    Path("a.py").write_text(BOWL + prints)
    done = command("trace a.py --plot never.svg", ["stdout"])
    assert (done.returncode, done.stderr) == (0, b"") and not Path("never.svg").exists()


@pytest.mark.parametrize("words", ["run", "trace", "trace --method hz"])
def test_a_files_own_broken_pipe_is_an_error(fmcga, words):
    Path("a.py").write_text(BOWL + SIMULATOR)
    assert "a.py, line 7: BrokenPipeError" in fmcga(f"{words} a.py", status=2)
    Path("simulator.py").write_text(SIMULATOR)
    Path("b.py").write_text(f"{BOWL}from simulator import fun")
    assert "BrokenPipeError: [Errno 32] the simulator died" in fmcga(f"{words} b.py", status=2)


def test_a_file_may_wrap_standard_output_anew():
    Path("a.py").write_text(f"{WRAPS}{BOWL}print('mine')")
    done = command("compare a.py --methods fmcga")
    assert done.returncode == 0 and done.stdout.startswith(b"mine") and b"solved" in done.stdout


@pytest.mark.parametrize("flag", ["csv", "json"])
@pytest.mark.parametrize("name", ["a.py", "A.PY"])
def test_the_rows_never_overwrite_a_python_file(fmcga, flag, name):
    Path(name).write_text(BOWL)
    Path("b.py").write_text(f"{BOWL}open('ran', 'w').close()")
    message = fmcga(f"compare --{flag} {name} b.py", status=2)
    assert name in message and "give the output a name" in message and "flag last" in message
    with pytest.raises(ValueError, match=name):
        compare("hs", "b.py", **{flag: Path(name)})
    assert Path(name).read_text() == BOWL and not Path("ran").exists()
    fmcga(f"compare brent --methods hs --{flag} {name}.txt")
    assert "solved" in Path(f"{name}.txt").read_text()
