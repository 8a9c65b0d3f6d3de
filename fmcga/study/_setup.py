"""From what the user named to a problem."""

import contextlib
import dataclasses
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._common.types import Whole
from ..problems import Problem, from_file, get_problem
from ._streams import restoring_streams

Named: TypeAlias = str | os.PathLike[str] | Problem
VECTORS = 32  # of length n, for the hungriest method and its problem


def is_file(name: object) -> bool:
    return isinstance(name, os.PathLike) or (isinstance(name, str) and name.lower().endswith(".py"))


def as_problem(problem: Named, n: Whole | None = None) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if not isinstance(problem, str):
        found = "a bare function, which has no start" if callable(problem) else repr(problem)[:60]
        raise TypeError(
            f"a problem is a name, a .py file or a Problem, but this is {found}. Make one with "
            "fmcga.problems.Problem(name, fun, jac, x0), where jac may be None"
        )
    if isinstance(n, (int, np.integer)) and 8 * VECTORS * int(n) > _memory():
        raise ValueError(f"n = {n:.3g} would not fit in this machine's {_memory() / 1e9:.0f} GB")
    return get_problem(problem, n)


@contextlib.contextmanager
def opened(problem: Named, n: Whole | None = None) -> Iterator[Problem]:
    """Yield the problem. That of a file is to be used only inside the block."""
    if isinstance(problem, Problem) or not is_file(problem):
        yield as_problem(problem, n)
    else:
        with restoring_streams(), from_file(Path(problem)) as loaded:
            yield loaded


def with_start(problem: Problem, start: ArrayLike | None) -> Problem:
    """Return the problem with another start, which is repeated to fill n."""
    if start is None:
        return problem
    count = np.size(start)
    if problem.n % count:
        raise ValueError(f"the start has {count} numbers, which do not fill n = {problem.n}")
    return dataclasses.replace(problem, x0=np.tile(start, problem.n // count))


def _memory() -> float:
    """Return the bytes of memory, or a container's share of them."""
    limits = [2.0**40]
    with contextlib.suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)
