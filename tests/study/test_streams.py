"""A file that replaces sys.stdout or sys.stderr does so only while it runs."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from fmcga.study import _compare, _streams, compare, listing, trace

BOWL = "x0 = [1.0, 2.0]\nfun = lambda x: x @ x\njac = lambda x: 2 * x\n"
LOGS = "sys.NAME = open('log.txt', 'w')\nprint('mine', file=sys.NAME)\n"
TEES = """class Tee:
    def __init__(self):
        self.places = sys.NAME, open('log.txt', 'w')
    def write(self, text):
        for place in self.places:
            place.write(text)
    def flush(self):
        pass
sys.NAME = Tee()
print('mine', file=sys.NAME)
"""
WRAPS = "sys.NAME = io.TextIOWrapper(sys.NAME.buffer, 'utf-8')\nprint('mine', file=sys.NAME)\n"
DETACHES = WRAPS.replace(".buffer", ".detach()")
WAYS = {
    "a log": LOGS,
    "a closed log": f"{LOGS}sys.NAME.close()\n",
    "nothing": "sys.NAME = None\n",
    "no name": "del sys.NAME\n",
    "no flush": "sys.NAME = type('Mute', (), {'write': len})()\n",
    "a wrapper": WRAPS,
    "in the run": "def fun(x):\n    if x[0] < 0.5: sys.NAME = io.StringIO()\n    return x @ x\n",
}
either_stream = pytest.mark.parametrize("name", ["stdout", "stderr"])


def write(text, name="stdout"):
    Path("a.py").write_text(f"import io, sys\n{BOWL}{text}".replace("NAME", name))


def text_of(stream):
    stream.flush()  # which fails if a wrapper of its buffer has been dropped
    return stream.buffer.getvalue().decode()


@pytest.fixture
def session(tmp_path, monkeypatch):
    """Yield a function that gives this session new streams, and returns them."""

    def streams():
        for name in "stdout", "stderr":
            monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "utf-8"))
        return sys.stdout, sys.stderr

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(_streams, "_TAKEN_OUT", [])
    yield streams
    for stream in _streams._TAKEN_OUT:
        if isinstance(stream, io.IOBase) and _streams.is_open(stream):
            stream.close()


@either_stream
@pytest.mark.parametrize("way", WAYS)
def test_the_next_file_the_table_and_the_progress_have_ours(session, way, name):
    write(WAYS[way], name)
    Path("b.py").write_text(f"{BOWL}print('second')")
    out, err = session()
    err.isatty = lambda: True
    compare(["fmcga", "hs"], ["a.py", "b.py"])
    assert (sys.stdout, sys.stderr) == (out, err)
    assert "second" in text_of(out) and text_of(out).count("solved") == 4
    assert "run 2 of 4" in text_of(err)
    if way == "a wrapper":
        assert "mine" in text_of(getattr(sys, name))
    if way == "a log":
        assert Path("log.txt").read_text() == "mine\n"


@either_stream
@pytest.mark.parametrize("study", [listing, trace, lambda file: compare("hs", file)])
def test_each_study_gives_them_back_even_after_an_error(session, study, name):
    ours = session()
    write(LOGS, name)
    study("a.py")
    assert (sys.stdout, sys.stderr) == ours
    write(f"{LOGS}1 / 0", name)
    with pytest.raises(ValueError, match="ZeroDivisionError"):
        study("a.py")
    assert (sys.stdout, sys.stderr) == ours


@either_stream
def test_the_files_stream_stays_if_ours_was_detached(session, name):
    write(DETACHES, name)
    session()[1].isatty = lambda: True
    compare(["fmcga", "hs"], "a.py")
    assert "mine" in text_of(getattr(sys, name))
    assert text_of(sys.stdout).count("solved") == 2 and "run 2 of 2" in text_of(sys.stderr)


def test_the_files_stream_stays_if_ours_was_closed(session):
    write("sys.stdout.close()\nsys.stdout = io.StringIO()")
    session()
    compare("hs", "a.py")
    assert "solved" in sys.stdout.getvalue()


def test_a_wrapper_spoils_neither_stream_when_the_rows_are_printed(session):
    write(WRAPS)
    out, err = session()
    compare("hs", "a.py", csv="-")
    assert text_of(out).startswith("problem,") and text_of(err).split() == ["mine"]


@either_stream
def test_standard_error_outlives_files_that_detach_it_when_the_rows_are_printed(session, name):
    write(f"print('first')\n{DETACHES}", name)
    out, _ = session()
    compare("hs", ["a.py", "a.py"], csv="-")
    assert sys.stdout is out and text_of(out).count("solved") == 2
    assert text_of(sys.stderr).split() == 2 * ["first", "mine"]


def test_ctrl_c_between_two_runs_keeps_the_table(session, monkeypatch):
    def interrupted(items):
        yield items[0]
        raise KeyboardInterrupt

    monkeypatch.setattr(_compare, "with_progress", interrupted)
    write(LOGS)
    out, _ = session()
    with pytest.raises(KeyboardInterrupt):
        compare(["fmcga", "hs"], "a.py")
    assert sys.stdout is out and text_of(out).count("solved") == 1


def python(*words):
    """Return what a new Python prints into a pipe, which it buffers."""
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    done = subprocess.run([sys.executable, *words], env=env, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout


@pytest.mark.parametrize(("words", "shown"), [("compare", b"solved"), ("run", b"SOLUTION")])
def test_a_pipe_and_the_log_get_all_that_a_class_copies(session, words, shown):
    write(TEES)
    out = python("-m", "fmcga", words, "a.py")
    assert out.startswith(b"mine") and shown in out
    assert Path("log.txt").read_text().startswith("mine")


@pytest.mark.parametrize(
    ("text", "last_words"),
    [
        (TEES, "print(open('log.txt').read())"),  # which is whole before any last collection
        (WRAPS, "print('mine')"),
        (TEES.replace("= sys.NAME,", "= io.TextIOWrapper(sys.NAME.buffer, 'utf-8'),"), "0"),
    ],
    ids=["a class", "a wrapper", "a wrapper in a class"],
)
def test_no_text_is_lost_when_python_ends(session, text, last_words):
    write(text)
    program = (
        f"import atexit; atexit.register(lambda: {last_words})\n"
        "from fmcga.study import compare; compare('hs', 'a.py')"
    )
    out = python("-c", program)
    assert b"solved" in out and out.split()[-1] == b"mine"
