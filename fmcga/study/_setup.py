"""From what the user named to a problem."""

import contextlib
import os
from pathlib import Path

from ..problems import Problem, get_problem
from ..problems._file import from_file

VECTORS = 32  # of length n, for the hungriest method and its problem


def is_file(name: object) -> bool:
    return isinstance(name, os.PathLike) or (isinstance(name, str) and name.lower().endswith(".py"))


def as_problem(problem: str | os.PathLike[str] | Problem, n: int | None = None) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if not isinstance(problem, str) or is_file(problem):
        return from_file(Path(problem))
    if isinstance(n, int) and 8 * VECTORS * n > _memory():
        raise ValueError(f"n = {n:.3g} would not fit in this machine's {_memory() / 1e9:.0f} GB")
    return get_problem(problem, n)


def _memory() -> float:
    """Return the bytes of memory, or a container's share of them."""
    limits = [2.0**40]
    with contextlib.suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)
