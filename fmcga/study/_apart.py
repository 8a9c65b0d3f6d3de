"""Work on a user's file in a process of its own, so that it can spoil nothing else."""

import json
import math
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..problems import located
from ._streams import outlive_reader

# It takes our path before any import, since the current folder may hold a student's random.py.
# Ctrl-C is for us alone.
WORKER = f"""import sys; sys.path[:] = sys.argv[2:]
import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__name__} import serve; serve(sys.argv[1])"""
POLL = 0.01  # seconds between looks at a worker: little beside the time that it takes to start
LINGER = 3.0  # seconds for a finished worker to close its files. A thread might keep it for ever


class Died(ValueError):
    """A process ended, or was ended, before its work was done."""


@dataclass(frozen=True)
class Apart:
    """A file that is to be run so."""

    path: str
    timeout: float | None
    keeps_input: bool  # or else its standard input is empty

    def __fspath__(self) -> str:
        return self.path

    def run(self, job: Callable[[], Iterator[Any]]) -> Iterator[Any]:
        """Yield what the job yields there. An error there comes back as a ValueError."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            items, ending = Path(folder, "items"), Path(folder, "ending")
            Path(folder, "job").write_bytes(pickle.dumps(job))
            items.touch()
            worker = self._start(folder)
            try:
                if not _wait(worker, self.timeout or math.inf, ending.exists):
                    raise Died(f"{self.path} timed out after {self.timeout:g} seconds")
                _wait(worker, LINGER)
            finally:  # after a timeout or Ctrl-C too, what was finished is kept
                worker.kill()
                status = worker.wait()
                whole_lines = items.read_text("ascii").split("\n")[:-1]
                yield from map(json.loads, whole_lines)
            if not ending.exists():
                raise Died(f"the process of {self.path} died, with exit status {status}")
            if error := ending.read_text("utf-8"):
                raise ValueError(error)

    def _start(self, folder: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-B", "-c", WORKER, folder, *map(str, sys.path)],
            stdin=None if self.keeps_input else subprocess.DEVNULL,
            stdout=2,  # our standard error, whatever it is that prints
            env=os.environ | {"MPLBACKEND": "Agg"},
        )


def _wait(
    worker: subprocess.Popen[bytes], seconds: float, is_done: Callable[[], bool] = lambda: False
) -> bool:
    """Tell whether the worker ends, or is done, within this time."""
    deadline = time.monotonic() + seconds
    while worker.poll() is None and not is_done():
        if time.monotonic() > deadline:
            return False
        time.sleep(POLL)  # on Windows Ctrl-C can interrupt this, but not worker.wait()
    return True


def serve(folder: str) -> None:
    """Do the job that lies in a folder. Write each item there as it comes, and then any error."""
    streams: Any = sys.stdout, sys.stderr
    for stream in streams:  # by lines, or a timeout would lose what was printed
        stream.reconfigure(errors="backslashreplace", line_buffering=True)
        outlive_reader(stream)
    ending, sys.argv[1:] = "", []
    with open(Path(folder, "items"), "w", buffering=1, encoding="ascii") as items:
        try:
            for item in pickle.loads(Path(folder, "job").read_bytes())():
                print(json.dumps(item), file=items)
        except BaseException as error:
            ending = located(error) or str(error) or repr(error)
    Path(folder, "ending").write_text(ending, "utf-8", "backslashreplace")
