"""Marking a class: the command gives each file a process, and no file spoils another's row."""

import _thread
import csv
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import ROOT

from fmcga._cli.main import main
from fmcga._cli.typed import names
from fmcga.study import compare

GOOD = "x0 = [1.0]\nfun = lambda x: x[0] ** 2 + 1\njac = lambda x: 2 * x\n"
FROM_LIB = (
    "import os, sys\nsys.path.insert(0, os.path.dirname(__file__) + '/lib')\nimport util\n"
    "x0 = [1.0]\nfun = lambda x: x[0] ** 2 + util.floor\n"
)
NO_WINDOW = "assert os.environ['MPLBACKEND'] == 'Agg'"
CHATTY = (
    "import os, sys\nprint('a'); print('b', file=sys.__stdout__, flush=True); os.write(1, b'c')\n"
)
# It lets the first method finish, and says when the second has begun.
STICKS = f"""{GOOD}
calls = []
def jac(x):
    calls.append(x[0])
    if abs(calls[-2:][0]) < 1e-6 and x[0] == 1 and calls.count(1) > 3:
        print("stuck")
        while True:
            pass
    return 2 * x
"""


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.fixture
def ctrl_c():
    """Heed Ctrl-C, here and in new processes. In the background of a script it is ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_no_file_spoils_another(fmcga, monkeypatch):
    monkeypatch.setattr("fmcga.study._apart.LINGER", 0.2)
    files = {
        "moves.py": f"import os\nos.chdir(os.path.dirname(__file__) + '/a')\n{GOOD}{NO_WINDOW}",
        "a/f.py": FROM_LIB,
        "b/f.py": FROM_LIB,
        "patches.py": f"import numpy\n{GOOD}numpy.ravel = None",
        "asks.py": f"{GOOD}input('n?')",
        "quits.py": f"{GOOD}import sys; sys.exit()",
        "dies.py": f"{GOOD}import os; os._exit(3)",
        "lingers.py": f"{GOOD}import threading; threading.Timer(999, print).start()",
    }
    write(files | {"a/lib/util.py": "floor = 2", "b/lib/util.py": "floor = 5"})
    table = fmcga(f"compare {' '.join(files)} brent --methods hs --csv marks.csv --plot a.png")
    rows = {
        row["problem"]: row for row in csv.DictReader(Path("marks.csv").read_text().splitlines())
    }
    assert list(rows) == [*files, "brent"] and Path("a.png").exists()
    for name in "moves.py", "lingers.py", "brent":
        assert (rows[name]["outcome"], rows[name]["gradient"]) == ("solved", "given")
    assert [round(float(rows[name]["f"])) for name in ("a/f.py", "b/f.py")] == [2, 5]
    assert rows["a/f.py"]["gradient"] == "differences" and "a/f.py (by differences)" in table
    assert "line 4: EOFError" in rows["asks.py"]["outcome"]
    assert "line 4: the file calls sys.exit()" in rows["quits.py"]["outcome"]
    assert "died, with exit status 3" in rows["dies.py"]["outcome"]


def test_a_file_that_never_ends_times_out(fmcga, monkeypatch):
    # The clock counts the turns of the loop, so a slow start cannot use up the time.
    turns = Path("turns")
    clock = SimpleNamespace(monotonic=lambda: turns.stat().st_size / 100, sleep=time.sleep)
    monkeypatch.setattr("fmcga.study._apart.time", clock)
    loop = "while log.write(b'.') and log.tell() < 3000:\n    time.sleep(0.01)"
    write({turns: "", "a.py": f"{GOOD}import time\nlog = open('turns', 'ab', 0)\n{loop}"})
    rows = json.loads(fmcga("compare a.py brent --methods hs sd --timeout 0.2 --json"))
    timed_out = "error: a.py timed out after 0.2 seconds"
    assert [row["outcome"] for row in rows] == [timed_out, timed_out, "solved", "solved"]
    stopped = turns.stat().st_size
    time.sleep(0.1)
    assert 20 < stopped == turns.stat().st_size < 3000


def test_a_comma_in_a_name_and_a_pattern(fmcga):
    write({"Roe, Jo [2].py": GOOD, "b.py": GOOD})
    both = ["Roe, Jo [2].py", "b.py"]
    assert names(both) == names(["*.py"]) == names(["R*.py,b.py"]) == both
    (row,) = json.loads(fmcga("compare 'Roe, Jo [2].py' --methods hs --json"))
    assert (row["problem"], row["outcome"]) == (both[0], "solved")


def test_one_file_apart_is_drawn_and_refused_as_in_the_session(fmcga):
    write({"a.py": GOOD, "b.py": "x0 = = 1"})
    fmcga("compare a.py --methods hs --json --plot a.svg")
    assert "norm of the gradient" in Path("a.svg").read_text()
    assert "b.py, line 1: SyntaxError" in fmcga("compare b.py --json", status=2)


def test_a_file_ends_as_it_would_in_python(fmcga):
    log = "log = open(__file__ + '.log', 'w')\nlog.write('kept')\n"
    last = "import atexit\natexit.register(lambda: open('last', 'w').close())"
    write({"a.py": log + GOOD + last, "b.py": f"import gc; gc.disable()\n{log}{GOOD}1 / 0"})
    fmcga("compare a.py b.py --methods hs")
    assert Path("a.py.log").read_text() == Path("b.py.log").read_text() == "kept"
    assert Path("last").exists()  # the hooks that also end a pool of processes


def test_if_two_files_share_a_name_all_keep_their_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = ["s1/a.py", "s2/a.py", "s3/b.py"]
    write(dict.fromkeys(files, GOOD))
    assert [row["problem"] for row in compare("hs", files)] == files
    rows = compare("hs", [*files[1:], "brent", "brent"])
    assert [row["problem"] for row in rows] == ["a.py", "b.py", "brent", "brent"]


def test_a_wrong_entry_is_named_beside_rows_on_standard_output(tmp_path, capsys):
    write({tmp_path / "a.py": GOOD.replace("2 * x", "3 * x")})
    compare("hs", tmp_path / "a.py", json="-")
    out, err = capsys.readouterr()
    assert json.loads(out)[0]["outcome"] == "wrong gradient" and "a.py" in err and "[0] is 3" in err


def test_an_interrupt_that_no_system_call_notices_ends_the_wait(tmp_path, monkeypatch, ctrl_c):
    def press():  # as Ctrl-C is on Windows
        for _ in range(3000):
            if (tmp_path / "begun").exists():
                return _thread.interrupt_main()
            time.sleep(0.01)

    monkeypatch.chdir(tmp_path)
    slow = "import time\nopen('begun', 'w').close()\ntime.sleep(20)\nopen('over', 'w').close()"
    write({"a.py": GOOD, "b.py": slow})
    threading.Thread(target=press, daemon=True).start()
    assert main(["compare", "a.py", "b.py", "--methods", "hs", "--csv", "a.csv"]) == 130
    assert "solved" in Path("a.csv").read_text() and not Path("over").exists()


def start(folder, words):
    """Start the command as its script would be, without the current folder on the path."""
    program = f"import sys; sys.path[0] = {str(ROOT)!r}; import fmcga.__main__"
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    line = [sys.executable, "-c", program, "compare", *words.split()]
    return subprocess.Popen(line, cwd=folder, text=True, start_new_session=True, **pipes)


@pytest.mark.parametrize("files", ["a.py", "a.py pickle.py"])
def test_what_a_file_prints_stays_out_of_the_json(files, tmp_path):
    write({tmp_path / "a.py": CHATTY + GOOD, tmp_path / "pickle.py": GOOD})
    out, err = start(tmp_path, f"{files} --methods hs --json").communicate()
    assert {row["outcome"] for row in json.loads(out)} == {"solved"} and err == "a\nb\nc"


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal to a group of processes")
def test_ctrl_c_names_the_file_and_keeps_the_finished_rows(tmp_path, ctrl_c):
    write({tmp_path / "a.py": GOOD, tmp_path / "b.py": STICKS})
    with start(tmp_path, "a.py b.py a.py --methods hs sd --json --timeout 30") as command:
        assert command.stderr.readline() == "stuck\n"
        os.killpg(command.pid, signal.SIGINT)
        out, err = command.communicate()
    assert [row["problem"] for row in json.loads(out)] == ["a.py", "a.py", "b.py"]
    assert (command.returncode, err.strip()) == (130, "fmcga: interrupted while b.py was running")
