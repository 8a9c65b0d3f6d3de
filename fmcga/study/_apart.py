"""Work on a user's file in a process of its own, so that it can spoil nothing else."""

import json
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..problems import located

# It takes our path before any import, since the current folder may hold a student's random.py.
# Ctrl-C is for us alone.
WORKER = f"""import sys; sys.path[:] = sys.argv[2:]
import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__name__} import serve; serve(sys.argv[1])"""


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
            Path(folder, "job").write_bytes(pickle.dumps(job))
            Path(folder, "out").touch()
            ending = self._wait([sys.executable, "-B", "-c", WORKER, folder, *map(str, sys.path)])
            lines = Path(folder, "out").read_text("ascii").split("\n")[:-1]  # the whole ones
        for kind, content in map(json.loads, lines):
            if kind == "item":
                yield content
            elif not isinstance(ending, KeyboardInterrupt):
                if kind == "error":
                    raise ValueError(content)
                return
        raise ending

    def _wait(self, command: list[str]) -> BaseException:
        """Run the process, and return what to raise if its work turns out to be unfinished."""
        try:
            status = subprocess.run(
                command,
                stdin=None if self.keeps_input else subprocess.DEVNULL,
                stdout=2,  # our standard error, whatever it is that prints
                env=os.environ | {"MPLBACKEND": "Agg"},
                timeout=self.timeout,
            ).returncode
        except subprocess.TimeoutExpired:
            return Died(f"{self.path} timed out after {self.timeout:g} seconds")
        except KeyboardInterrupt as interrupt:
            return interrupt
        return Died(f"the process of {self.path} died, with exit status {status}")


def serve(folder: str) -> None:
    """Do the job that lies in a folder, and write each result there as it comes."""
    sys.stdout, sys.argv[1:] = sys.stderr, []
    with open(Path(folder, "out"), "w", buffering=1, encoding="ascii") as out:
        try:
            for item in pickle.loads(Path(folder, "job").read_bytes())():
                print(json.dumps(["item", item]), file=out)
            print(json.dumps(["done", None]), file=out)
        except BaseException as error:
            print(json.dumps(["error", located(error) or str(error)]), file=out)
    os._exit(0)  # without waiting for any thread that the file started
