"""The command, as a function of its words."""

import os
import shlex

import pytest

# Before NumPy is imported. Threads only slow such small problems down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from fmcga._cli.main import main


@pytest.fixture
def fmcga(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def command(words, status=0):
        assert main(shlex.split(words)) == status
        out, err = capsys.readouterr()
        assert status == 2 or not err
        assert "--json" in words or max(map(len, out.splitlines()), default=0) <= 80
        return out + err

    return command
